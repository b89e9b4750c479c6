import { expect, test } from "vitest";
import { decodeTraces } from "../../src/decode/decode.js";
import { synthesize } from "../../src/index.js";

test("progress rises to the end, also while the head stays on one track", () => {
  const { trace } = synthesize("format track=0; read track=0 sector=1-18; read track=0 sector=18-1");
  const readData = { ...trace, channels: trace.channels.filter(({ name }) => name === "READ DATA") };
  const fractions = [];
  decodeTraces([readData], {}, (fraction) => fractions.push(fraction));
  expect(new Set(fractions).size).toBeGreaterThan(3);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});
