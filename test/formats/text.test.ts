import fc from "fast-check";
import { expect, it } from "vitest";
import { outline, readText } from "./reading.js";

const TEXTS = [
  "Time [s],Köpfe\n0.000000000,1\n0.000000010,0\n\n0.000000025,1\n",
  "$timescale 1 ns $end\n$var wire 1 ! Köpfe $end\n$enddefinitions $end\n#0 1!\n#10 0!\n#25\n1!\n",
];
const SAVINGS: ((text: string) => Uint8Array)[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text, "latin1"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
];

it("reads the same whatever the encoding, the line ends and the size of the chunks", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...TEXTS),
    fc.constantFrom(...SAVINGS),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.boolean(),
    fc.integer({ min: 1, max: 50 }),
    async (text, save, lineEnd, isTrimmed, chunkBytes) => {
      const trace = await readText(
        save((isTrimmed ? text.trimEnd() : text).replaceAll("\n", lineEnd)),
        {},
        chunkBytes,
      );
      expect([outline(trace), trace.warnings]).toEqual([["Köpfe=1 10 25"], []]);
    },
  );
  await fc.assert(property, { seed: 372, numRuns: 200 });
});

it.each(TEXTS)("reads text %# cut anywhere, or refuses it with a message", async (text) => {
  for (let length = 0; length < text.length; length++) {
    const outcome = await readText(text.slice(0, length)).then((trace) => outline(trace).join(), String);
    expect(outcome).toMatch(/^InputError: a\.txt: |^Köpfe=1( 10( 25)?)?$/);
  }
});

it("refuses an endless line", async () => {
  await expect(readText(TEXTS[1] + "1".repeat(2 ** 20 + 1), {}, 1 << 16)).rejects.toThrow(
    "a.txt: line 8 is longer than 1 MiB",
  );
});
