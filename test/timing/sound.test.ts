import { describe, expect, test } from "vitest";
import { decode } from "../../src/index.js";
import { MINI_IMAGE, run } from "../support/synth.js";

const WORK =
  "write track=3 sector=7 fill=A5; write track=3 sector=18 fill=00; read track=1 sector=1-18; seek track=5; seek track=2";
const SCRIPTS = {
  "from power-up to a stopped motor, and on": [
    `${WORK}; wait 3s; read track=0 sector=1; init; ${WORK}`,
    { images: [MINI_IMAGE] },
  ],
  "a format and a reset": ["format track=0-3; wait 10ms; reset; read track=2 sector=9; wait 1s", {}],
  "an SA800": [`format track=1-3; ${WORK}; wait 1s; init; ${WORK}`, { drive: "sa800" }],
  "short sectors": ["format track=0; write track=0 sector=1-3 size=4 fill=11; wait 400ms", {}],
  "a capture that starts amid a format": ["format track=0-1; wait 300ms", { fromNs: 1.2e9 }],
};
const PROBES = {
  "every line": () => true,
  "four lines": (name) => ["READ DATA", "INDEX", "STEP", "WRITE GATE"].includes(name),
  "no INDEX or DIRECTION": (name) => name !== "INDEX" && name !== "DIRECTION",
};

const alarms = ({ checks }) =>
  checks
    .filter(({ verdict }) => verdict === "warn" || verdict === "fail")
    .map(({ message, atS }) => `${atS[0]}: ${message}`);

describe.each(Object.entries(SCRIPTS))("%s", (_, [script, settings]) => {
  const { trace } = run(script, settings);
  test.each(Object.entries(PROBES))("raises no alarm with %s", (_, isProbed) => {
    const result = decode({ ...trace, channels: trace.channels.filter(({ name }) => isProbed(name)) });
    expect(alarms(result)).toEqual([]);
    expect(result.checks.filter(({ verdict }) => verdict === "pass").length).toBeGreaterThan(3);
    expect(
      result.sectors.filter(({ status }) => !["ok", "truncated", "overwritten"].includes(status)),
    ).toEqual([]);
  });
});

test("two drives keep their own seeks, and raise no alarm", () => {
  const script =
    "write unit=0-1 track=2 sector=1 fill=1; read unit=0 track=3 sector=2; read unit=1 track=1 sector=2; wait 3s";
  const result = decode(run(script, { images: [MINI_IMAGE, MINI_IMAGE] }).trace);
  expect(alarms(result)).toEqual([]);
  expect(result.seeks.map(({ drive, fromTrack, toTrack }) => `${drive}: ${fromTrack}-${toTrack}`)).toEqual([
    "0: 0-2",
    "1: 0-2",
    "0: 2-3",
    "1: 2-1",
  ]);
  expect(result.writes).toMatchObject(
    [0, 1].map((drive) => ({ drive, kind: "sector", track: 2, sector: 1 })),
  );
});
