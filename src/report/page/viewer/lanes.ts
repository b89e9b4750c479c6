/* The viewer's rows for one capture, in groups: the story, the cable, and the way from pulses to fields. */
import { CABLE_NAMES } from "../../../signal/line.js";
import type { BlockReader } from "../../data/blocks.js";
import { PackedChannel } from "../../data/edges.js";
import type { PageCapture } from "../../data/model.js";
import { annotationLane, overlapping } from "./annotation-lane.js";
import { clockLane } from "./clock-lane.js";
import { conditionerLanes } from "./conditioner-lanes.js";
import { FieldIndex } from "./field-index.js";
import { fieldLanes } from "./field-lanes.js";
import { intervalLane } from "./interval-lane.js";
import { drawHint, type Lane } from "./lane.js";
import { WAVE_HEIGHT_PX, waveLane } from "./wave-lane.js";

/** Lines without an edge share one row of words, and an analyzer's spare inputs get none. */
function unchangingLanes({ channels }: PageCapture): Lane[] {
  const words = channels
    .flatMap(({ role, activeLow, firstLevel, blocks }) =>
      role && blocks.length === 0
        ? `${CABLE_NAMES[role]}: ${(firstLevel === 0) === activeLow ? "on" : "off"}`
        : [],
    )
    .join("  ·  ");
  const lane: Lane = {
    name: "Unchanging",
    heightPx: WAVE_HEIGHT_PX,
    draw: (frame) => drawHint(frame, WAVE_HEIGHT_PX, words),
    describe: () => words,
  };
  return words ? [lane] : [];
}

export function laneGroups(capture: PageCapture, blocks: BlockReader): Lane[][] {
  const channels = capture.channels
    .filter((channel) => channel.blocks.length > 0)
    .map((channel) => new PackedChannel(channel, blocks));
  const readData = channels.find(({ info }) => info.role === "readData");
  const writeData = channels.find(({ info }) => info.role === "writeData");
  const index = new FieldIndex(capture.fields, blocks);
  const rows = [
    { name: "Checks", annotations: capture.findings.filter(({ sector }) => sector === undefined) },
    { name: "Bad sectors", annotations: capture.findings.filter(({ sector }) => sector !== undefined) },
    ...capture.rows,
  ];
  return [
    rows
      .filter(({ annotations }) => annotations.length > 0)
      .map(({ name, annotations }) => annotationLane(name, overlapping(annotations))),
    [...channels.filter((channel) => channel !== readData).map(waveLane), ...unchangingLanes(capture)],
    readData
      ? [
          intervalLane(readData, capture, blocks),
          waveLane(readData),
          ...conditionerLanes(readData, capture.conditioned),
        ]
      : [],
    capture.fields.length > 0 ? [clockLane(index, readData, writeData), ...fieldLanes(index)] : [],
  ].filter((group) => group.length > 0);
}
