/* The rows of bits, bytes and fields. The first two are made from the fields in view. */
import { hexNumber, toAscii } from "../../../disk/hex.js";
import { HALF_CELLS_PER_BYTE } from "../../../disk/encoding.js";
import { lengthNs, overlaps, type Span } from "../../../signal/trace.js";
import type { BlockReader } from "../../data/blocks.js";
import { bytesOfField, type TimedByte } from "../../data/field-bytes.js";
import type { Annotation, PageField } from "../../data/model.js";
import { annotationLane, overlapping, type AnnotationSource } from "./annotation-lane.js";
import { nsPerPx, type Lane } from "./lane.js";

const BITS = 8;
const LEAST_BOX_PX = 6;

type ByteBoxes = (field: PageField, byte: TimedByte, place: number) => Annotation[];

/** `place` counts from the mark. */
const byteBox: ByteBoxes = (field, { startNs, endNs, value }, place) => {
  const hex = hexNumber(value);
  const box = { startNs, endNs, sector: field.sector };
  if (place === 0) return [{ ...box, tone: "write", labels: [`Mark ${hex}`, hex] }];
  if (place > field.sizeBytes) {
    const isBad = field.crc === "bad";
    const labels = [`CRC ${hex}, ${isBad ? "bad" : "good"}`, `CRC ${hex}`, hex];
    return [{ ...box, tone: isBad ? "fault" : "write", labels }];
  }
  if (field.kind === "id") {
    const names = field.sizeBytes === 2 ? ["Track", "Sector"] : ["Track", "Side", "Sector", "Size code"];
    return [{ ...box, tone: "id", labels: [`${names[place - 1]} ${value}`, hex] }];
  }
  const text = toAscii(value) === String.fromCharCode(value) ? `${hex} ‘${toAscii(value)}’` : hex;
  return [{ ...box, tone: "data", labels: [`Byte ${hexNumber(place - 1)}: ${text}`, text, hex] }];
};

const bitBoxes: ByteBoxes = (_, byte) =>
  Array.from({ length: BITS }, (_, i) => ({
    startNs: byte.startNs + (i * lengthNs(byte)) / BITS,
    endNs: byte.startNs + ((i + 1) * lengthNs(byte)) / BITS,
    tone: "plain",
    labels: [String((byte.value >> (BITS - 1 - i)) & 1)],
  }));

export function fieldLanes(fields: readonly PageField[], blocks: BlockReader): Lane[] {
  if (fields.length === 0) return [];
  const fieldsIn = overlapping(fields);
  const byteNs = HALF_CELLS_PER_BYTE * fields.reduce((most, { halfCellNs }) => Math.max(most, halfCellNs), 0);
  const boxesIn = (span: Span, boxesOf: ByteBoxes): Annotation[] =>
    fieldsIn(span).flatMap((field) =>
      bytesOfField(field, blocks).flatMap((byte, place) =>
        overlaps(byte, span) ? boxesOf(field, byte, place) : [],
      ),
    );
  const source =
    (boxNs: number, boxesOf: ByteBoxes): AnnotationSource =>
    (span, frame) =>
      boxNs / nsPerPx(frame) < LEAST_BOX_PX ? undefined : boxesIn(span, boxesOf);
  return [
    annotationLane("Bits", source(byteNs / BITS, bitBoxes)),
    annotationLane("Bytes", source(byteNs, byteBox)),
    annotationLane("Fields", fieldsIn),
  ];
}
