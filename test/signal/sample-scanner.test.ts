import fc from "fast-check";
import { expect, it } from "vitest";
import { EdgeBudget } from "../../src/signal/limits.js";
import { SampleScanner } from "../../src/signal/sample-scanner.js";
import { range } from "../../src/signal/statistics.js";

const runs = fc.array(
  fc.tuple(fc.uint8Array({ minLength: 5, maxLength: 5 }), fc.integer({ min: 1, max: 12 })),
  { minLength: 1 },
);

it("finds the edges that a look at each sample finds, however the stream is split", () => {
  const property = fc.property(
    runs,
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 70 }),
    (pattern, sampleBytes, chunkBytes) => {
      const samples = pattern.flatMap(([sample, count]) =>
        range(1, count).map(() => [...sample.subarray(0, sampleBytes)]),
      );
      const probes = range(0, sampleBytes * 8 - 1)
        .filter((bit) => bit % 3 !== 2)
        .map((bit) => ({ name: `D${bit}`, bit }));
      const scanner = new SampleScanner(probes, sampleBytes, 10, new EdgeBudget());
      const bytes = Uint8Array.from(samples.flat());
      for (let at = 0; at < bytes.length; at += chunkBytes) scanner.push(bytes.subarray(at, at + chunkBytes));

      const expected = probes.map(({ name, bit }) => {
        const levels = samples.map((sample) => (sample[bit >> 3] >> (bit & 7)) & 1);
        const changes = range(1, levels.length - 1).filter((i) => levels[i] !== levels[i - 1]);
        return { name, firstLevel: levels[0], edgesNs: Float64Array.from(changes, (i) => i * 10) };
      });
      expect(scanner.sampleCount).toBe(samples.length);
      expect(scanner.finish()).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 372 });
});
