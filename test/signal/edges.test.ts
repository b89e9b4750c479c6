import fc from "fast-check";
import { expect, test } from "vitest";
import { edgeCount, edgesBefore, Room, sliceEdges } from "../../src/signal/edges.js";
import { EdgeBudget } from "../../src/signal/limits.js";
import { Random } from "../../src/signal/random.js";
import { SampledEdges } from "../../src/signal/sampled-edges.js";

const PERIOD_NS = 1000 / 24;

/** With a pause now and then that is too long for two bytes, and times past 32 bits. */
function channels(count) {
  const [random, edges] = [new Random(count), new SampledEdges(PERIOD_NS, new EdgeBudget())];
  let sample = 2 ** 32 - 1e6;
  const edgesNs = Float64Array.from({ length: count }, () => {
    edges.push((sample += Math.ceil(random.uniform() * (random.uniform() < 0.0005 ? 1e6 : 100))));
    return sample * PERIOD_NS;
  });
  return [edges.finish("A", 1), { name: "A", firstLevel: 1, edgesNs }];
}

test("a packed channel answers as a plain one does", () => {
  const [packed, plain] = channels(30_000);
  const room = new Room();
  const place = fc.integer({ min: -5, max: 30_005 });
  const property = fc.property(place, place, fc.constantFrom(-1, 0, 1), (from, to, offsetNs) => {
    const atNs = (plain.edgesNs[from] ?? from * 1e12) + offsetNs;
    expect(edgesBefore(packed, atNs)).toBe(plain.edgesNs.filter((each) => each < atNs).length);
    const expected = plain.edgesNs.subarray(Math.max(0, from), Math.max(0, to)).join();
    expect([sliceEdges(packed, from, to).join(), sliceEdges(packed, from, to, room).join()]).toEqual([
      expected,
      expected,
    ]);
  });
  fc.assert(property, { seed: 372 });
  expect(edgeCount(packed)).toBe(30_000);
});

test.each([0, 1, 4096, 4097, 9000])(
  "a channel of %i edges can be copied and changed like any other",
  (count) => {
    const [packed, plain] = channels(count);
    expect(structuredClone(packed)).toEqual(plain);
    const [other] = channels(count);
    other.edgesNs = Float64Array.of(5);
    expect([edgeCount(other), { ...other }.edgesNs[0]]).toEqual([1, 5]);
  },
);
