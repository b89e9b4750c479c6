import { expect, test } from "vitest";
import { decode, InputError, readTrace, report, synthesize } from "../../src/index.js";

const SAMPLE = "samples/clean-read.sr";
const trace = await readTrace(SAMPLE);

test.each([
  [
    "an unknown engine",
    () => decode(trace, { engine: "fast" }),
    /no engine "fast". Choose auto, upd372, pll/,
  ],
  ["an unknown drive", () => report(trace, { drive: "sa900" }), /no drive "sa900"/],
  ["a period of 0", () => decode(trace, { oneShotNs: 0 }), /oneShotNs cannot be "0". Give a number above 0/],
  ["a rate as text", () => readTrace(SAMPLE, { sampleRateHz: "24MHz" }), /sampleRateHz cannot be "24MHz"/],
  ["a seed with a fraction", () => synthesize("init", { seed: 0.5 }), /seed cannot be "0.5"/],
  ["a path for a trace", () => decode(SAMPLE), /no trace.*await readTrace/],
  ["a trace that was not awaited", () => decode(Promise.resolve(trace)), /no trace/],
  ["an ArrayBuffer", () => readTrace(new ArrayBuffer(8)), /no capture.*Uint8Array/],
])("refuses %s", async (_, call, message) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a trace can be sent to a worker", async () => {
  expect(decode(structuredClone(await readTrace(SAMPLE)))).toEqual(decode(trace));
});

test("an empty script reads the whole disk, as the command does", () => {
  const { commands } = synthesize("", { images: [new Uint8Array(35 * 18 * 128).fill(0x42)] });
  expect(commands).toHaveLength(35 * 18);
  expect(commands.at(-1)).toMatchObject({ track: 34, sector: 18, ok: true, data: "42".repeat(128) });
});
