import { expect, test } from "vitest";
import { toHex } from "../../src/disk/hex.js";
import { decode } from "../../src/index.js";
import { MINI_IMAGE, randomBytes, run, spell } from "../support/synth.js";

const joined = (rows) => rows.map(({ data }) => data).join("");
const reads = (commands) => commands.filter(({ command }) => command === "read");

test("630 different sectors come back through the mailbox, and from the trace", () => {
  const { commands, trace } = run(
    "format track=0-34; write track=0-34 sector=1-18 file=disk; read track=0-34 sector=1-18",
    {},
    { disk: MINI_IMAGE },
  );
  expect(commands.filter(({ ok }) => ok)).toHaveLength(35 + 2 * 630);
  expect(joined(reads(commands))).toBe(toHex(MINI_IMAGE));
  const { sectors } = decode(trace);
  expect(sectors.filter(({ status }) => status === "ok")).toHaveLength(630);
  expect(joined(sectors)).toBe(toHex(MINI_IMAGE));
});

test("so do several tracks of an SA800, with low current from track 44", () => {
  const bytes = randomBytes(4 * 26 * 128);
  const tracks = "track=0,43,44,76";
  const { commands, trace, lows } = run(
    `format ${tracks}; write ${tracks} sector=1-26 file=some; read ${tracks} sector=1-26`,
    { drive: "sa800" },
    { some: bytes },
  );
  expect(joined(reads(commands))).toBe(toHex(bytes));
  expect(joined(decode(trace).sectors)).toBe(toHex(bytes));
  const isLow = ({ endS }) =>
    lows("LOW CURRENT").some((low) => low.startNs < endS * 1e9 && low.endNs > endS * 1e9);
  expect(commands.slice(0, 4).map(isLow)).toEqual([false, false, true, true]);
});

test.each([2, 3, 4])("%i drives keep their own bytes and their own tracks", (units) => {
  const bytes = randomBytes(units * 2 * 18 * 128);
  const places = `unit=0-${units - 1} track=1-2`;
  const { commands, trace } = run(
    `format ${places}; write ${places} sector=1-18 file=some; read ${places} sector=1-18`,
    { units },
    { some: bytes },
  );
  expect(joined(reads(commands))).toBe(toHex(bytes));
  const { sectors } = decode(trace);
  expect(joined(sectors)).toBe(toHex(bytes));
  expect(sectors.at(-1).drive).toBe(units - 1);
});

const times = (count, byte) => Array(count).fill(byte);
const hex = (byte) => byte.toString(16).toUpperCase().padStart(2, "0");

function withCrc(mark, bytes) {
  let crc = 0xffff;
  for (const byte of [mark, ...bytes]) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return [`${hex(mark)}/C7`, ...[...bytes, crc >> 8, crc & 0xff].map(hex)];
}

const E5_FIELD = ["FB/C7", ...times(128, "E5"), "5D", "30"];

test("a formatted minifloppy track is NEC's, byte for byte", () => {
  const sector = (_, i) => [
    ...[...times(4, "00"), ...withCrc(0xfe, [0, i + 1]), ...times(6, "FF")],
    ...[...times(4, "00"), ...E5_FIELD, ...times(17, "FF")],
  ];
  const expected = [...times(16, "FF"), ...times(18, 0).flatMap(sector), ...times(103, "FF")];
  expect(expected.slice(20, 25)).toEqual(["FE/C7", "00", "01", "24", "EE"]);
  expect(spell(run("format track=0").disks[0].tracks[0].fluxNs, 4000, 3125)).toEqual(expected);
});

test("a formatted 8-inch track is IBM 3740's, byte for byte", () => {
  const sector = (_, i) => [
    ...[...times(6, "00"), ...withCrc(0xfe, [0, 0, i + 1, 0]), ...times(11, "FF")],
    ...[...times(6, "00"), ...E5_FIELD, ...times(27, "FF")],
  ];
  const leadIn = [...times(40, "FF"), ...times(6, "00"), "FC/D7", ...times(26, "FF")];
  const expected = [...leadIn, ...times(26, 0).flatMap(sector), ...times(247, "FF")];
  expect(expected.slice(84, 86)).toEqual(["D2", "C3"]);
  const { lows } = run("format track=0", { drive: "sa800" });
  // A turn is no whole number of cells, so the splice at the index is out of step: spell what was sent.
  const sentNs = Float64Array.from(lows("WRITE DATA"), ({ startNs }) => startNs);
  expect(spell(sentNs, 2000, 5208)).toEqual(expected);
});

test.each([
  ["sa400", 64_000, 6, 4],
  ["sa800", 32_000, 11, 6],
])(
  "on the %s a write opens the gate after gap 2, and closes it a byte after the CRC",
  (drive, byteNs, gap, sync) => {
    const { trace, lows } = run("format track=0; write track=0 sector=5 fill=00", { drive });
    const gate = lows("WRITE GATE")[1];
    const id = decode(trace).fields.findLast(({ kind, endS }) => kind === "id" && endS * 1e9 < gate.startNs);
    expect(Math.abs((gate.startNs - id.endS * 1e9) / byteNs - gap)).toBeLessThan(0.15);
    expect((gate.endNs - gate.startNs) / byteNs).toBe(sync + 1 + 128 + 2 + 1);
    expect(lows("WRITE DATA").at(-1)).toMatchObject({ endNs: lows("WRITE DATA").at(-1).startNs + 250 });
    expect(lows("READ DATA").filter(({ startNs }) => startNs > gate.startNs && startNs < gate.endNs)).toEqual(
      [],
    );
  },
);
