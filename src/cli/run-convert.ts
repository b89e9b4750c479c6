import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { imageOf, tracksOfUnit } from "../decode/image.js";
import { layOutDisk } from "../formats/images/fit.js";
import { readHead } from "../formats/bytes.js";
import { IMD_MAGIC } from "../formats/images/imd-layout.js";
import { cableOfFlux } from "../formats/images/cable.js";
import { isImd, readSectorImage } from "../formats/images/table.js";
import { TRACE_EXTENSIONS } from "../formats/write/traces.js";
import { readSmallFile } from "../io/small-file.js";
import { checkOutputs, writeFiles, type OutputFile } from "../io/write-files.js";
import { at, InputError } from "../signal/errors.js";
import { losslessRateHz } from "../signal/lossless-rate.js";
import type { Trace } from "../signal/trace.js";
import { formatRate, SECOND } from "../signal/units.js";
import { fluxImageOf, holdsTrack } from "../timing/flux-image.js";
import type { Analysis } from "../timing/model.js";
import { loadAnalysis, loadTraces } from "./load.js";
import { EXIT, requireExtension, type DecodeOptions } from "./options.js";
import { isDiskRead, warnOfUnreadParts } from "./outcome.js";
import {
  checkedFluxFile,
  DISK_EXTENSIONS,
  extensionOf,
  fluxFile,
  isFluxPath,
  sectorFiles,
} from "./save-disk.js";
import { traceFile, USUAL_RATE_HZ } from "./save-trace.js";
import { print, warn, wroteLines } from "./terminal.js";

/** An IMD is known by its content too. */
const IMAGE_INPUT_EXTENSIONS = [".img", ".ima", ".imd"];
/** A .sr holds every sample. So many take minutes to write, so they are not chosen unasked. */
const MOST_UNASKED_SAMPLES = 2 ** 33;

export interface ConvertOptions extends DecodeOptions {
  resample?: number;
  unit?: number;
}

interface Conversion {
  files: OutputFile[];
  isSound: boolean;
}

/** Only a plain file is looked into, since a pipe can be read but once. Errors are the reader's to report. */
async function isSectorImage(path: string): Promise<boolean> {
  if (IMAGE_INPUT_EXTENSIONS.includes(extensionOf(path))) return true;
  try {
    return (await stat(path)).isFile() && isImd(await readHead(createReadStream(path), IMD_MAGIC.length));
  } catch {
    return false;
  }
}

function isTracePath(path: string): boolean {
  return TRACE_EXTENSIONS.includes(extensionOf(path));
}

function chooseRateHz(trace: Trace, output: string): number {
  const rateHz = losslessRateHz(trace);
  if (extensionOf(output) !== ".sr" || (trace.durationNs / SECOND) * rateHz <= MOST_UNASKED_SAMPLES)
    return rateHz;
  throw new InputError(
    `${output}: keeping every edge's time takes ${formatRate(rateHz)}, too many samples for a .sr. Choose a rate, as in --resample 24MHz.`,
  );
}

async function traceToTrace(input: string, output: string, options: ConvertOptions): Promise<Conversion> {
  const [trace] = await loadTraces([input], options);
  const rateHz = options.resample ?? trace.sampleRateHz ?? options.sampleRate ?? chooseRateHz(trace, output);
  return { files: [traceFile(output, trace, rateHz)], isSound: true };
}

function ofUnit(analysis: Analysis, unit: number | undefined): Analysis {
  if (unit === undefined) return analysis;
  const timelines = analysis.timelines.map((timeline) => ({
    ...timeline,
    capture: { ...timeline.capture, visits: timeline.capture.visits.filter(({ drive }) => drive === unit) },
  }));
  return { ...analysis, timelines };
}

async function captureToDisk(input: string, output: string, options: ConvertOptions): Promise<Conversion> {
  const analysis = await loadAnalysis([input], options);
  warnOfUnreadParts(analysis.decoding);
  const decoding = {
    ...analysis.decoding,
    tracks: at(input, () => tracksOfUnit(analysis.decoding, options.unit)),
  };
  const isSound = isDiskRead(decoding);
  if (!isFluxPath(output)) return { files: sectorFiles([output], imageOf(decoding)), isSound };
  const flux = at(input, () =>
    fluxImageOf(ofUnit(analysis, options.unit), (text) => warn(`${output}: ${text}`)),
  );
  const kept = decoding.tracks.filter((track) => holdsTrack(flux, track));
  const { file, isFaithful } = await checkedFluxFile(output, flux, kept);
  return { files: [file], isSound: isSound && isFaithful };
}

function fromImage(input: string, output: string, options: ConvertOptions): Conversion {
  const bytes = readSmallFile(input);
  const { tracks, warnings } = at(input, () => readSectorImage(bytes));
  for (const text of warnings) warn(`${input}: ${text}`);
  const isSound = tracks.every(({ sectors }) => sectors.every(({ data }) => data?.isGood));
  if (!isFluxPath(output) && !isTracePath(output))
    return { files: sectorFiles([output], { tracks, warnings: [] }), isSound };
  if (!isSound) warn(`${input}: it has bad or absent sectors, which stay so in ${output}.`);
  const flux = at(input, () => layOutDisk(tracks));
  if (isFluxPath(output)) return { files: [fluxFile(output, flux)], isSound };
  const rateHz = options.resample ?? options.sampleRate ?? USUAL_RATE_HZ;
  return { files: [traceFile(output, cableOfFlux(input, flux), rateHz)], isSound };
}

export async function runConvert(input: string, output: string, options: ConvertOptions): Promise<void> {
  requireExtension(output, [...TRACE_EXTENSIONS, ...DISK_EXTENSIONS]);
  await checkOutputs([output], [input]);
  const fromCapture = isTracePath(output) ? traceToTrace : captureToDisk;
  const convert = (await isSectorImage(input)) ? fromImage : fromCapture;
  const { files, isSound } = await convert(input, output, options);
  await writeFiles(files);
  print(wroteLines(files));
  process.exitCode = isSound ? EXIT.good : EXIT.fault;
}
