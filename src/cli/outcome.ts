/* What `decode` and `convert` have in common once a capture is decoded. */
import { Option } from "commander";
import { explainNoSectors } from "../decode/diagnosis.js";
import { isFault, sectorsOf, type Decoding } from "../decode/model.js";
import { wholeNumberOption } from "./options.js";
import { warn } from "./terminal.js";

export function unitOption(): Option {
  return new Option("--unit <number>", "whose disk to write, if the capture shows several drives").argParser(
    wholeNumberOption(0, 255),
  );
}

export function warnOfEmptyCaptures({ captures, settings }: Decoding): void {
  for (const capture of captures) {
    if (capture.visits.some(({ idTrack }) => idTrack !== undefined)) continue;
    warn(`${capture.trace.file}: no sector was found. ${explainNoSectors(capture, settings)}`);
  }
}

export function isDiskRead(decoding: Decoding): boolean {
  const sectors = sectorsOf(decoding);
  return sectors.length > 0 && !sectors.some(({ status }) => isFault(status));
}
