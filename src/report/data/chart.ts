/* Small helpers for the charts' data. */
import type { Axis, Chart } from "./model.js";

/** Keeps the file small, and free of last digits that might differ between machines. */
export function rounded(value: number): number {
  return Number(value.toPrecision(9));
}

export function emptyChart(title: string, reason: string): Chart {
  const axis = { label: "", least: 0, most: 1 };
  return { title, caption: reason, x: axis, y: axis, series: [], bands: [], rules: [] };
}

export function extent(values: readonly number[]): [least: number, most: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** An axis with air around `values`, and at least `leastAir`, so that noise does not fill the chart. */
export function axisAround(label: string, values: readonly number[], leastAir: number): Axis {
  const [least, most] = extent(values);
  const air = Math.max(leastAir, (most - least) * 0.12);
  return { label, least: rounded(least - air), most: rounded(most + air) };
}
