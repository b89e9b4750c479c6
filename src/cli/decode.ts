import type { Command } from "commander";
import { decodeResult } from "../report/json.js";
import { verdictSentence } from "../report/wording.js";
import type { Analysis } from "../timing/model.js";
import { loadAnalysis } from "./load.js";
import { addDecodeOptions, addExamples, EXIT, repeated, type DecodeOptions } from "./options.js";
import { isDiskRead, unitOption, warnOfUnreadParts } from "./outcome.js";
import { checkReportPath, saveReport } from "./report.js";
import { paint, print, printJson } from "./terminal.js";
import { captureLines } from "./text-capture.js";
import { fieldLines, hexLines } from "./text-listings.js";
import { boardLines, faultLines, sectorMapLines } from "./text-sectors.js";
import { checkLines, timelineLines } from "./text-timing.js";

interface Options extends DecodeOptions {
  json?: boolean;
  verbose?: boolean;
  hex?: boolean;
  strict?: boolean;
  report?: string;
  output?: string[];
  unit?: number;
}

function textOf(analysis: Analysis, { verbose = false, hex = false }: Options): string[] {
  const { decoding } = analysis;
  return [
    ...decoding.captures.flatMap(({ trace, assignments }) =>
      captureLines(
        trace,
        assignments,
        assignments.map(({ channel }) => channel),
      ),
    ),
    ...(verbose ? decoding.captures.flatMap(fieldLines) : []),
    ...(hex ? hexLines(decoding) : []),
    ...sectorMapLines(decoding),
    ...faultLines(decoding, verbose),
    ...boardLines(decoding, verbose),
    ...timelineLines(analysis, verbose),
    ...checkLines(analysis, verbose),
    "",
    paint("bold", verdictSentence(decoding)),
  ];
}

async function run(paths: string[], options: Options): Promise<void> {
  if (options.report !== undefined) await checkReportPath(options.report, paths);
  // The writers load only when they are needed, so that a plain decode starts no slower for them.
  const { output = [] } = options;
  const images = output.length > 0 ? await import("./save-disk.js") : undefined;
  await images?.checkImagePaths(output, paths);
  const analysis = await loadAnalysis(paths, options);
  await images?.saveSectors(output, analysis.decoding, options.unit);
  if (options.report !== undefined) await saveReport(analysis, options.report);
  const { decoding, checks } = analysis;
  if (options.json) printJson(decodeResult(analysis));
  else print(textOf(analysis, options));
  warnOfUnreadParts(decoding);
  const failsStrictly = options.strict && checks.some(({ verdict }) => verdict === "fail");
  process.exitCode = isDiskRead(decoding) && !failsStrictly ? EXIT.good : EXIT.fault;
}

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("read the sectors in a capture, and say why any failed")
    .argument("<capture...>", "a logic-analyzer file; several are merged as reads of one disk")
    .option("-o, --output <disk>", "write the sectors as .img or .imd (repeatable)", repeated)
    .addOption(unitOption())
    .option("--json", "print the result as JSON")
    .option("-v, --verbose", "list every field, event and check")
    .option("--report <file.html>", "also write the HTML report")
    .option("--strict", "exit with 1 if a timing check fails")
    .option("--hex", "dump every sector");
  addDecodeOptions(command).action(run);
  addExamples(
    command,
    "decode capture.sr",
    "decode capture.sr -o disk.img -o disk.imd",
    "decode capture.csv --channel readData=D3 --hex",
  );
}
