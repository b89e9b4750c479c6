import { expect, it } from "vitest";
import {
  formatDuration,
  formatMoment,
  formatRate,
  parseDurationNs,
  parseRateHz,
  plural,
} from "../../src/signal/units.js";

it.each([
  ["5.8us", 5800],
  [" 5.8 µs ", 5800],
  ["100ps", 0.1],
  ["2.5S", 2.5e9],
  ["1e-3ms", 1000],
])("reads the duration %j", (text, durationNs) => {
  expect(parseDurationNs(text)).toBe(durationNs);
});

it.each(["", "58", "us", "-1us", "5 weeks", "1e999s"])("refuses the duration %j", (text) => {
  expect(parseDurationNs(text)).toBeUndefined();
});

it.each([
  ["24MHz", 24e6],
  ["1.515151 MHz", 1_515_151],
  ["2 mHz", 2e6],
  ["500 k", 5e5],
  ["100 MS/s", 1e8],
  ["2e+06Hz", 2e6],
  ["5", 5],
])("reads the rate %j", (text, rateHz) => {
  expect(parseRateHz(text)).toBe(rateHz);
});

it.each(["", "0", "fast", "-1MHz", "1e999"])("refuses the rate %j", (text) => {
  expect(parseRateHz(text)).toBeUndefined();
});

it("writes values in the unit that suits them", () => {
  expect([750, 5800, -5800, 166_666_667, 2e9].map((ns) => formatDuration(ns))).toEqual([
    "750 ns",
    "5.8 µs",
    "-5.8 µs",
    "166.7 ms",
    "2 s",
  ]);
  expect([5, 2e5, 12.5e6, 1e9].map(formatRate)).toEqual(["5 Hz", "200 kHz", "12.5 MHz", "1 GHz"]);
  expect(formatMoment(1_300_400)).toBe("0.001300 s");
  expect([plural(1, "edge"), plural(1_234_567, "edge")]).toEqual(["1 edge", "1,234,567 edges"]);
});
