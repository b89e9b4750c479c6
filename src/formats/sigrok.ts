/* sigrok's session file: a ZIP of `metadata` and packed samples. */
import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import { SampleScanner } from "../signal/sample-scanner.js";
import { parseRateHz, SECOND } from "../signal/units.js";
import { numbered, readIni } from "./ini.js";
import { requireChannelCount, requireRateHz } from "./refusals.js";
import type { Archive, ReadContext, Recording } from "./source.js";

/** One member of that name, or else numbered chunks. After a lost chunk all times would be wrong. */
function sampleMembers(archive: Archive, base: string): string[] {
  if (archive.memberNames.includes(base)) return [base];
  const chunks = numbered(archive.memberNames, `${base}-`);
  const lost = chunks.length === 0 ? 0 : chunks.findIndex(({ number }, i) => number !== i + 1);
  if (lost < 0) return chunks.map(({ name }) => name);
  throw new InputError(`the archive is damaged: it lacks "${base}-${lost + 1}". Save the capture again.`);
}

export async function readSigrok(archive: Archive, context: ReadContext): Promise<Recording> {
  const metadata = await readIni(archive, "metadata");
  const sampleRateHz = requireRateHz(context, parseRateHz(metadata.get("samplerate") ?? ""));
  const sampleBytes = Number(metadata.get("unitsize") ?? 1);
  if (!Number.isInteger(sampleBytes) || sampleBytes < 1 || sampleBytes * 8 > LIMITS.channels) {
    throw new InputError('its metadata has an impossible "unitsize". Save the capture again.');
  }
  const probes = numbered(metadata.keys(), "probe")
    .map(({ name, number }) => ({ name: metadata.get(name) ?? name, bit: number - 1 }))
    .filter(({ bit }) => bit >= 0 && bit < sampleBytes * 8);
  if (probes.length === 0 && numbered(metadata.keys(), "analog").length > 0) {
    throw new InputError("it holds only analog channels. Capture the drive's lines on logic channels.");
  }
  requireChannelCount(probes.length);

  const periodNs = SECOND / sampleRateHz;
  const scanner = new SampleScanner(probes, sampleBytes, periodNs, context.budget);
  const members = sampleMembers(archive, metadata.get("capturefile") ?? "logic-1");
  for await (const chunk of archive.chunks(members)) scanner.push(chunk);
  return {
    format: "sigrok",
    sampleRateHz,
    durationNs: scanner.sampleCount * periodNs,
    channels: scanner.finish(),
  };
}
