import { Option, type Command } from "commander";
import { explainNoSectors } from "../decode/diagnosis.js";
import { isFault, sectorsOf } from "../decode/model.js";
import { decodeResult } from "../report/json.js";
import { verdictSentence } from "../report/wording.js";
import type { Analysis } from "../timing/model.js";
import { loadAnalysis } from "./load.js";
import { addDecodeOptions, addExamples, EXIT, type DecodeOptions } from "./options.js";
import { checkReportPath, saveReport } from "./report.js";
import { paint, print, printJson, warn } from "./terminal.js";
import { captureLines } from "./text-capture.js";
import { faultLines, fieldLines, hexLines, sectorMapLines } from "./text-sectors.js";
import { checkLines, timelineLines } from "./text-timing.js";

interface Options extends DecodeOptions {
  json?: boolean;
  verbose?: boolean;
  hex?: boolean;
  strict?: boolean;
  report?: string;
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
    ...timelineLines(analysis, verbose),
    ...checkLines(analysis, verbose),
    "",
    paint("bold", verdictSentence(decoding)),
  ];
}

async function run(paths: string[], options: Options): Promise<void> {
  if (options.report !== undefined) await checkReportPath(options.report, paths);
  const analysis = await loadAnalysis(paths, options);
  if (options.report !== undefined) await saveReport(analysis, options.report);
  const { decoding, checks } = analysis;
  if (options.json) printJson(decodeResult(analysis));
  else print(textOf(analysis, options));
  for (const capture of decoding.captures) {
    if (capture.visits.some(({ idTrack }) => idTrack !== undefined)) continue;
    warn(`${capture.trace.file}: no sector was found. ${explainNoSectors(capture, decoding.settings)}`);
  }
  const sectors = sectorsOf(decoding);
  const isRead = sectors.length > 0 && !sectors.some(({ status }) => isFault(status));
  const failsStrictly = options.strict && checks.some(({ verdict }) => verdict === "fail");
  process.exitCode = isRead && !failsStrictly ? EXIT.good : EXIT.fault;
}

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("read the sectors in a capture, and say why any failed")
    .argument("<capture...>", "a logic-analyzer file; several are merged as reads of one disk")
    .option("--json", "print the result as JSON")
    .option("-v, --verbose", "list every field, event and check")
    .option("--report <file.html>", "also write the HTML report")
    .option("--strict", "exit with 1 if a timing check fails")
    .option("--hex", "dump every sector")
    .addOption(new Option("--engine <name>", "the reader").choices(["auto", "upd372"]).default("auto"));
  addDecodeOptions(command).action(run);
  addExamples(command, "decode capture.sr", "decode capture.csv --channel readData=D3 --hex");
}
