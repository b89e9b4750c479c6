import { differences, groupBy, maxBy, median } from "../signal/statistics.js";
import { MS } from "../signal/units.js";
import { addressKey, type Pass } from "./model.js";

/** From 600 rpm to 150 rpm, with room for a drive that is off speed. */
export const TURN_NS = { least: 85 * MS, most: 450 * MS };
/** Around 360 and 300 rpm, where one recurrence is believed. Elsewhere it may be a twin ID. */
const USUAL_TURN_NS = { least: 150 * MS, most: 230 * MS };
const SAME_TURN = 0.03;
const MOST_COMPARED = 200;

/** The times between one sighting of an ID and the next, with the time of the first. */
export function recurrences(passes: readonly Pass[]): { startNs: number; periodNs: number }[] {
  const read = passes.flatMap(({ address, id, isWritten }) =>
    address && id && !isWritten ? { key: addressKey(address), atNs: id.startNs } : [],
  );
  return [...groupBy(read, ({ key }) => key).values()]
    .flatMap((same) =>
      differences(same.map(({ atNs }) => atNs)).map((periodNs, i) => ({ startNs: same[i].atNs, periodNs })),
    )
    .sort((a, b) => a.startNs - b.startNs);
}

/** The time of a turn that most recurring IDs agree on. */
export function turnFromIds(passes: readonly Pass[]): number | undefined {
  const periodsNs = recurrences(passes)
    .map(({ periodNs }) => periodNs)
    .filter((periodNs) => periodNs > TURN_NS.least && periodNs < TURN_NS.most)
    .slice(-MOST_COMPARED);
  const isUsual = (periodNs: number): boolean =>
    periodNs > USUAL_TURN_NS.least && periodNs < USUAL_TURN_NS.most;
  const clusters = periodsNs.map((own) => periodsNs.filter((other) => Math.abs(other / own - 1) < SAME_TURN));
  // An ID that was missed once recurs after two turns, so a usual speed outweighs any other.
  const agreed = maxBy(clusters, (cluster) => cluster.length + (isUsual(cluster[0]) ? MOST_COMPARED : 0));
  return agreed && (agreed.length > 2 || isUsual(agreed[0])) ? median(agreed) : undefined;
}
