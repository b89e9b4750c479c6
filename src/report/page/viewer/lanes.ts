/* The viewer's rows for one capture, in groups: the story, the cable, and the way from pulses to fields. */
import type { BlockReader } from "../../data/blocks.js";
import { PackedChannel } from "../../data/edges.js";
import type { PageCapture } from "../../data/model.js";
import { annotationLane, overlapping } from "./annotation-lane.js";
import { conditionerLanes } from "./conditioner-lanes.js";
import { fieldLanes } from "./field-lanes.js";
import { intervalLane } from "./interval-lane.js";
import type { Lane } from "./lane.js";
import { waveLane } from "./wave-lane.js";

/** An analyzer's spare inputs would only take up room. */
function isInUse({ info }: PackedChannel): boolean {
  return info.role !== undefined || info.blocks.length > 0;
}

export function laneGroups(capture: PageCapture, blocks: BlockReader): Lane[][] {
  const channels = capture.channels.map((channel) => new PackedChannel(channel, blocks));
  const readData = channels.find(({ info }) => info.role === "readData");
  const rows = [{ name: "Findings", annotations: capture.findings }, ...capture.rows];
  return [
    rows
      .filter(({ annotations }) => annotations.length > 0)
      .map(({ name, annotations }) => annotationLane(name, overlapping(annotations))),
    channels.filter((channel) => channel !== readData && isInUse(channel)).map(waveLane),
    readData
      ? [
          intervalLane(readData, capture, blocks),
          waveLane(readData),
          ...conditionerLanes(readData, capture.conditioned),
        ]
      : [],
    fieldLanes(capture.fields, blocks),
  ].filter((group) => group.length > 0);
}
