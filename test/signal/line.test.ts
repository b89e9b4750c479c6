import { expect, it } from "vitest";
import { activeSpans, debounce, isActiveAt, pulsesIn, type Line } from "../../src/signal/line.js";
import { subtract, type Level } from "../../src/signal/trace.js";

const span = (startNs: number, endNs: number) => ({ startNs, endNs });

function line(firstLevel: Level, activeLow: boolean, edgesNs = [10, 20, 30, 40, 50]): Line {
  return { channel: { name: "", firstLevel, edgesNs: Float64Array.from(edgesNs) }, activeLow };
}

it("follows polarity, and takes an edge as not yet past at its own time", () => {
  const timesNs = [0, 10, 11, 20, 21];
  expect(timesNs.map((atNs) => isActiveAt(line(1, true), atNs))).toEqual([false, false, true, true, false]);
  expect(timesNs.map((atNs) => isActiveAt(line(1, false), atNs))).toEqual([true, true, false, false, true]);
});

it("gives the whole pulses that start in a span", () => {
  expect([...pulsesIn(line(1, true), span(0, 99))]).toEqual([10, 20, 30, 40]);
  expect([...pulsesIn(line(1, true), span(15, 35))]).toEqual([30, 40]);
  expect([...pulsesIn(line(1, true), span(10, 30))]).toEqual([10, 20]);
  expect([...pulsesIn(line(0, true), span(0, 99))]).toEqual([20, 30, 40, 50]);
  expect([...pulsesIn(line(1, true), span(12, 18))]).toEqual([]);
  expect([...pulsesIn(line(0, true, []), span(0, 99))]).toEqual([]);
});

it("closes active spans at the ends of the capture", () => {
  expect(activeSpans(line(1, true), 99)).toEqual([span(10, 20), span(30, 40), span(50, 99)]);
  expect(activeSpans(line(0, true), 99)).toEqual([span(0, 10), span(20, 30), span(40, 50)]);
  expect(activeSpans(line(0, true, []), 99)).toEqual([span(0, 99)]);
});

it("joins bounces without changing its input", () => {
  const spans = [span(0, 10), span(12, 20), span(25, 30)];
  expect(debounce(spans, 5)).toEqual([span(0, 20), span(25, 30)]);
  expect(spans[0]).toEqual(span(0, 10));
});

it("cuts holes out of a span", () => {
  const holes = [span(0, 15), span(20, 40), span(25, 30), span(60, 70)];
  expect(subtract(span(10, 50), holes)).toEqual([span(15, 20), span(40, 50)]);
});
