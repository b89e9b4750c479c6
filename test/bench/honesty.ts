/* How often a ruined sector comes out good with wrong bytes. It takes some minutes. */
import { toHex } from "../../src/disk/hex.js";
import { decode } from "../../src/index.js";
import { content } from "../support/capture.js";
import { ruinedTrace, RUINS } from "../support/ruin.js";

const RUINED_OF_EACH_KIND = 5000;
const TURNS = 2;
const CRC_VALUES = 65_536;

/** A sector is ruined if no plain read gives its true bytes. */
function tally(ruin, firstSeed: number) {
  const row = { ruined: 0, mended: 0, "wrongly ok": 0, "wrongly recovered": 0, "plain reads": 0, tries: 0 };
  for (let seed = firstSeed; row.ruined < RUINED_OF_EACH_KIND; seed++) {
    for (const { track, sector, status, data, reads, tries = 0 } of decode(ruinedTrace(ruin, seed, TURNS))
      .sectors) {
      const isRight = data === toHex(content(track, sector));
      if (isRight && status === "ok") continue;
      row.ruined++;
      row["plain reads"] += reads;
      row.tries += tries;
      if (status === "recovered") row[isRight ? "mended" : "wrongly recovered"]++;
      if (status === "ok") row["wrongly ok"]++;
    }
  }
  return row;
}

export function benchHonesty() {
  const rows = Object.entries(RUINS).map(([kind, ruin], i) => [kind, tally(ruin, 1000 * i)]);
  const total = Object.fromEntries(
    Object.keys(rows[0][1]).map((name) => [name, rows.reduce((all, [, row]) => all + row[name], 0)]),
  );
  console.table({ ...Object.fromEntries(rows), total });
  const [byReads, byTries] = [total["plain reads"], total.tries - total.mended].map((count) =>
    (count / CRC_VALUES).toFixed(2),
  );
  console.log(
    `By chance alone, the plain reads would pass ${byReads} wrong sectors, and the vain tries ${byTries}.`,
  );
}
