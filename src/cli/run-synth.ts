import { existsSync } from "node:fs";
import { dirname, extname, isAbsolute, join } from "node:path";
import { decodeTraces } from "../decode/decode.js";
import { imageOf } from "../decode/image.js";
import type { FluxImage } from "../disk/image.js";
import { traceOfFlux } from "../formats/flux/flux-trace.js";
import { decodeTextFile } from "../formats/text.js";
import { encodeTrace, TRACE_EXTENSIONS } from "../formats/write/traces.js";
import { threadedGzip } from "../io/gzip.js";
import { readSmallFile } from "../io/small-file.js";
import { checkOutputs, writeFiles, type OutputFile } from "../io/write-files.js";
import { synthResult } from "../report/synth-json.js";
import { at, InputError } from "../signal/errors.js";
import { CABLE_NAMES } from "../signal/line.js";
import type { Trace } from "../signal/trace.js";
import { formatDuration, formatRate, SECOND } from "../signal/units.js";
import { parseScript, type Statement } from "../synth/script.js";
import { setUp, type Setup } from "../synth/setup.js";
import { defaultScript, runScript } from "../synth/synthesize.js";
import { EXIT, requireExtension } from "./options.js";
import { DISK_EXTENSIONS, fluxFile, isFluxPath, sectorFiles } from "./save-disk.js";
import type { SynthOptions } from "./synth.js";
import { complain, print, printJson, warn, withProgress } from "./terminal.js";
import { commandLines } from "./text-commands.js";

const USUAL_RATE_HZ = 24e6;

/** Also gives the files that the script reads. One named in a script file is sought beside it first. */
function loadScript(
  { execute, script }: SynthOptions,
  setup: Setup,
): { statements: Statement[]; paths: string[] } {
  const paths: string[] = [];
  const readFile = (name: string): Uint8Array => {
    const beside = script === undefined || isAbsolute(name) ? name : join(dirname(script), name);
    paths.push(existsSync(beside) ? beside : name);
    return readSmallFile(paths[paths.length - 1]);
  };
  const text = script === undefined ? (execute?.join("\n") ?? "") : decodeTextFile(readSmallFile(script));
  const statements = parseScript(text, script ?? "-e", readFile);
  return {
    statements: statements.length > 0 ? statements : parseScript(defaultScript(setup), "the run", readFile),
    paths,
  };
}

function diskFiles(path: string, disk: FluxImage): OutputFile[] {
  if (isFluxPath(path)) return [fluxFile(path, disk)];
  return sectorFiles([path], imageOf(decodeTraces([traceOfFlux(path, disk)], {})));
}

function warnOfLostPulses({ channels }: Trace, sampleRateHz: number): void {
  for (const { name, edgesNs, firstLevel } of channels) {
    const widthNs = Math.round(edgesNs[2 - firstLevel] - edgesNs[1 - firstLevel]);
    const isData = name === CABLE_NAMES.readData || name === CABLE_NAMES.writeData;
    if (!isData || !(widthNs * sampleRateHz < SECOND)) continue;
    warn(
      `at ${formatRate(sampleRateHz)}, the ${formatDuration(widthNs)} pulses of ${name} can fall between samples. Raise --sample-rate to keep them all.`,
    );
  }
}

export async function runSynth(options: SynthOptions): Promise<void> {
  const { output = [], saveImage = [], image = [], rom, script, sampleRate = USUAL_RATE_HZ } = options;
  for (const path of output) requireExtension(path, TRACE_EXTENSIONS);
  for (const path of saveImage) requireExtension(path, DISK_EXTENSIONS);
  const { drive, units, seed, internal, from: fromNs, timeLimit: timeLimitNs } = options;
  const files = { images: image.map(readSmallFile), rom: rom === undefined ? undefined : readSmallFile(rom) };
  const setup = setUp(
    { drive, units, seed, internal, fromNs, timeLimitNs, ...files },
    { images: image, rom },
  );
  setup.warnings.forEach(warn);
  if (output.length === 0) setup.probed = "nothing";
  if (saveImage.length > setup.units) {
    throw new InputError(
      `${saveImage[setup.units]}: there is no unit ${setup.units} to save. --units adds drives.`,
    );
  }
  const { statements, paths } = loadScript(options, setup);
  await checkOutputs([...output, ...saveImage], [image, paths, rom ?? [], script ?? []].flat());

  const synthesis = await withProgress("running", (onProgress) => runScript(statements, setup, onProgress));
  warnOfLostPulses(synthesis.trace, sampleRate);
  const outputs = [
    ...output.map((path) => ({
      path,
      chunks: at(path, () => encodeTrace(synthesis.trace, extname(path), sampleRate, threadedGzip)),
    })),
    ...saveImage.flatMap((path, unit) => diskFiles(path, synthesis.disks[unit])),
  ];
  await writeFiles(outputs);
  const result = synthResult(synthesis.replies);
  if (options.json) printJson(result);
  else
    print(
      commandLines(
        result.commands,
        synthesis.durationNs,
        outputs.map(({ path }) => path),
      ),
    );
  if (synthesis.hang) complain(`${rom === undefined ? "" : `${rom}: `}${synthesis.hang}`);
  const isAllSaved = outputs.length === output.length + saveImage.length;
  process.exitCode =
    isAllSaved && !synthesis.hang && result.commands.every(({ ok }) => ok) ? EXIT.good : EXIT.fault;
}
