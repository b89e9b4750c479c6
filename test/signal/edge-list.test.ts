import { expect, it } from "vitest";
import { ChannelBuilder, EdgeList } from "../../src/signal/edge-list.js";
import { EdgeBudget } from "../../src/signal/limits.js";
import { range } from "../../src/signal/statistics.js";

it("keeps edges in order across its blocks", () => {
  const edges = new EdgeList();
  for (const atNs of range(1, 1000)) edges.push(atNs);
  expect([...edges.finish("A", 1).edgesNs]).toEqual(range(1, 1000));
});

it("refuses more edges than its budget", () => {
  const edges = new EdgeList(new EdgeBudget(100));
  expect(() => range(1, 1000).forEach((atNs) => edges.push(atNs))).toThrow(/more than 100 edges/);
});

it("makes no edge of a first level, a repeat or a pulse of no width", () => {
  const builder = new ChannelBuilder();
  for (const [atNs, level] of [
    [0, 1],
    [0, 0],
    [5, 0],
    [7, 1],
    [7, 0],
    [9, 1],
  ] as const)
    builder.set(atNs, level);
  expect(builder.finish("A")).toEqual({ name: "A", firstLevel: 0, edgesNs: Float64Array.of(9) });
});
