import { expect, test } from "vitest";
import { Board } from "../../src/hardware/board.js";
import { Medium } from "../../src/hardware/medium.js";
import { decode } from "../../src/index.js";
import { Random } from "../../src/signal/random.js";
import { loadDrive } from "../../src/synth/disks.js";
import { setUp } from "../../src/synth/setup.js";
import { MINI_IMAGE, romOf, run } from "../support/synth.js";

const mounted = { images: [MINI_IMAGE] };

function boot(source: string) {
  const { model, images } = setUp(mounted);
  const drives = [0, 1].map((unit) => loadDrive(model, images[unit], new Random(unit)));
  return new Board(romOf(source), drives);
}

test("one drive steps while the other reads", () => {
  const board = boot(`
        MVI A,W0_WFR
        OUT W0
        MVI A,W1_UAS + 1
        OUT W1
        LXI H,BUFFER
  next: MVI A,W6_IRR
        OUT W6
        MVI A,W3_RCS
        OUT W3
        MVI A,W3_RCS + W3_STT
        OUT W3
        EI
        HLT
        IN R2
        CPI 0FEH
        JNZ next
        HLT
        MVI A,W4_STS + W4_SID + W4_SOS + W4_UBS + 2
        OUT W4
        XRI W4_SOS
        OUT W4
        HLT
        IN R2
        MOV M,A
        JMP next`);
  board.runUntil(1e9);
  expect(board.drives[0].track).toBe(0);
  // IDs come every 11 ms, but the carriage takes a step only every third.
  expect(board.drives[1].track).toBeGreaterThan(10);
  const sectors = [0, 1].map(() => (board.runUntil(board.nowNs + 10.688e6), board.memory[0x480]));
  expect(sectors[1]).toBe((sectors[0] % 18) + 1);
});

test("the PROM cannot be written, and the timer does not interrupt", () => {
  const board = boot("MVI A,55H \n STA 0 \n STA 04FFH \n STA 0500H \n EI \n HLT \n STA 0400H");
  board.runUntil(5e6);
  expect([0, 0x4ff, 0x500, 0x400].map((address) => board.memory[address])).toEqual([0x3e, 0x55, 0xff, 0]);
});

test("the host outwaits a ROM that clears CMND at the start of its reset", () => {
  const rom = romOf(`
        XRA A
        STA CMND
        LXI B,20000
  slow: DCX B
        MOV A,B
        ORA C
        JNZ slow
  done: XRA A
        STA CMND
  idle: LDA CMND
        ORA A
        JZ idle
        STA 0405H
        STA 0406H
        JMP done`);
  expect(run("seek track=1", { rom }).commands[0].flags.MERF).toBe(3);
});

test("a write replaces just what passed under the head, across the index too", () => {
  const medium = new Medium(100, [Float64Array.of(5, 30, 60, 95)]);
  medium.record(0, 290, 310, Float64Array.of(292, 302));
  expect([...medium.fluxNs(0)]).toEqual([2, 30, 60, 92]);
  medium.record(0, 0, 150, Float64Array.of(10, 70, 120));
  expect([...medium.fluxNs(0)]).toEqual([20, 70]);
});

test("a write leaves splices, and reads back all the same", () => {
  const { disks, commands } = run(
    "wear speed=1%; write track=0 sector=3 fill=FF; read track=0 sector=3",
    mounted,
  );
  const { fluxNs } = disks[0].tracks[0];
  const odd = fluxNs.filter(
    (atNs, i) => i > 0 && Math.abs((((atNs - fluxNs[i - 1]) / 4000 + 0.5) % 1) - 0.5) > 0.03,
  );
  expect(odd).toHaveLength(2);
  expect(commands[1].data).toBe("ff".repeat(128));
});

test("the spindle runs up, and then INDEX comes every 200 ms for 4", () => {
  const pulses = run("read track=0 sector=1; wait 500ms", mounted).lows("INDEX");
  expect(pulses[0].endNs - pulses[0].startNs).toBeGreaterThan(4.2e6);
  expect(pulses.at(-2).startNs - pulses.at(-3).startNs).toBeCloseTo(200e6);
  expect(pulses.at(-2).endNs - pulses.at(-2).startNs).toBeCloseTo(4e6);
});

test("the test points show two RCK pulses a cell, and leave decoding as it was", () => {
  const { channel, trace } = run("read track=0 sector=1; wait 400ms", {
    ...mounted,
    internal: true,
    fromNs: 1.2e9,
  });
  const rck = channel("RCK").edgesNs;
  expect(rck.length / 2 / (trace.durationNs / 8000)).toBeCloseTo(2, 2);
  expect(Math.min(rck[11] - rck[10], rck[12] - rck[11])).toBeCloseTo(750);
  expect(Math.abs(channel("POINT A").edgesNs.length - channel("RD").edgesNs.length)).toBeLessThan(3);
  expect(decode(trace).sectors.filter(({ status }) => status === "ok")).toHaveLength(18);
});

function intervalsWith(wear: string, seed = 0) {
  const { lows } = run(`read track=0 sector=1; wear ${wear}; wait 600ms`, {
    ...mounted,
    seed,
    fromNs: 1.3e9,
  });
  const startsNs = lows("READ DATA").map(({ startNs }) => startNs);
  return startsNs.slice(2, 60_002).map((atNs, i) => atNs - startsNs[i + 1]);
}
const share = (values, test) => values.filter(test).length / values.length;

test("each kind of wear has its size", () => {
  const short = intervalsWith("jitter=100ns").filter((ns) => ns < 6000);
  const deviation = Math.sqrt(short.reduce((total, ns) => total + (ns - 4000) ** 2, 0) / short.length);
  expect(deviation / Math.SQRT2 / 100).toBeCloseTo(1, 1);
  expect(new Set(intervalsWith("shift=300ns").map(Math.round))).toEqual(
    new Set([4000, 4300, 4600, 7400, 7700, 8000]),
  );
  expect(Math.min(...intervalsWith("speed=25%"))).toBeCloseTo(3200);
  expect(Math.max(...intervalsWith("swing=2%")) / 8000).toBeCloseTo(1 / 0.98, 3);
  expect(share(intervalsWith("lost=1%"), (ns) => ns > 9000)).toBeGreaterThan(0.002);
  expect(share(intervalsWith("extra=1%"), (ns) => ns < 3900)).toBeGreaterThan(0.005);
});

test("the seed decides the wear", () => {
  expect(intervalsWith("jitter=100ns", 7)).toEqual(intervalsWith("jitter=100ns", 7));
  expect(intervalsWith("jitter=100ns", 7)[9]).not.toBe(intervalsWith("jitter=100ns", 8)[9]);
});
