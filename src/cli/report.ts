import type { Command } from "commander";
import { verdictSentence } from "../report/wording.js";
import type { Analysis } from "../timing/model.js";
import { loadAnalysis } from "./load.js";
import { addDecodeOptions, addExamples, requireExtension, type DecodeOptions } from "./options.js";
import { print, safe, withProgress } from "./terminal.js";

interface Options extends DecodeOptions {
  output: string;
}

/** The page and the file writer load only here, so that other commands start no slower for them. */
export async function saveReport(analysis: Analysis, path: string): Promise<void> {
  const [{ renderReport }, { writeFiles }] = await Promise.all([
    import("../report/html.js"),
    import("../io/write-files.js"),
  ]);
  const page = await withProgress(`drawing ${path}`, (onProgress) => renderReport(analysis, onProgress));
  await writeFiles([{ path, chunks: [new TextEncoder().encode(page)] }]);
}

/** To be called before the captures are read, so that a bad path is refused at once. */
export async function checkReportPath(path: string, captures: readonly string[]): Promise<void> {
  const { checkOutputs } = await import("../io/write-files.js");
  requireExtension(path, [".html", ".htm"]);
  await checkOutputs([path], captures);
}

async function run(paths: string[], options: Options): Promise<void> {
  await checkReportPath(options.output, paths);
  const analysis = await loadAnalysis(paths, options);
  await saveReport(analysis, options.output);
  print([verdictSentence(analysis.decoding), `Wrote ${safe(options.output)}`]);
}

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write one HTML page with the sectors, the checks and the waveforms")
    .argument("<capture...>", "a logic-analyzer file; several are merged as reads of one disk")
    .requiredOption("-o, --output <file.html>", "the page to write");
  addDecodeOptions(command).action(run);
  addExamples(command, "report capture.sr -o capture.html");
}
