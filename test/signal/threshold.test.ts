import { expect, it } from "vitest";
import { EdgeBudget } from "../../src/signal/limits.js";
import { Random } from "../../src/signal/random.js";
import { LevelSurvey, Slicer } from "../../src/signal/threshold.js";
import type { Channel } from "../../src/signal/trace.js";

/** A sample every 100 ns. */
function slice(samples: readonly number[], chosenVolts?: number): Channel {
  const survey = new LevelSurvey();
  for (const volts of samples) survey.add(volts);
  const slicer = new Slicer(survey.thresholds(chosenVolts), new EdgeBudget());
  samples.forEach((volts, i) => slicer.push(i * 100, volts));
  return slicer.finish("A");
}

function noisy(length: number, noiseVolts: number, voltsAt: (i: number) => number): number[] {
  const random = new Random(372);
  return Array.from({ length }, (_, i) => voltsAt(i) + random.normal() * noiseVolts);
}

it.each([
  ["a square wave", 1000, (i: number) => (i % 10 < 5 ? 0.2 : 3.3), 199],
  ["four samples in a million", 1e6, (i: number) => (i >= 5000 && i < 5004 ? 0.2 : 4.5), 2],
  ["overshoot", 1000, (i: number) => [5, 5, -1.5, 0, 0, 6.8][i % 50] ?? 5, 40],
  ["a wild spike", 1000, (i: number) => (i === 7 ? 90 : i % 20 < 15 ? 5 : 0), 99],
  ["a level over range", 1000, (i: number) => (i % 10 < 8 ? Infinity : 0.1), 199],
  ["both levels over range", 1000, (i: number) => (i % 10 < 8 ? 9.9e37 : -Infinity), 199],
  ["slow edges", 10000, (i: number) => 2 + 2 * Math.cos((i * Math.PI) / 1000), 10],
])("finds the edges of %s in noise", (_, length, voltsAt, edgeCount) => {
  expect(slice(noisy(length, 0.12, voltsAt)).edgesNs).toHaveLength(edgeCount);
});

it("reads a tenth of the voltage", () => {
  expect(slice(noisy(100, 0.01, (i) => (i % 10 < 8 ? 0.33 : 0))).edgesNs).toHaveLength(19);
});

it.each([
  ["flat", [0, 0, 0], 0],
  ["noisy", noisy(1e5, 0.3, () => 4), 1],
  ["flickering by one step", [0, 0.08, 0, 0, 0.08], 0],
  ["disturbed by its neighbour", [5, 5, 4.4, 5, 5, 4.4], 1],
  ["empty", [NaN], 1],
])("gives a channel that is %s a level and no edges", (_, samples, firstLevel) => {
  expect(slice(samples)).toMatchObject({ firstLevel, edgesNs: new Float64Array() });
});

it("dates an edge where it crosses the chosen threshold, over missing samples", () => {
  expect([...slice([0, 0, 4, 4, NaN, 0], 1).edgesNs]).toEqual([125, 450]);
});

it("cuts a faint signal at the chosen threshold", () => {
  expect([...slice([0.08, 0, 0, 0.08], 0.04).edgesNs]).toEqual([50, 250]);
});
