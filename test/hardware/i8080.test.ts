import { describe, expect, it } from "vitest";
import { toHex } from "../../src/disk/hex.js";
import { assemble } from "../../src/firmware/assembler.js";
import { type Bus, I8080 } from "../../src/hardware/i8080.js";

const EI = 0xfb;
const RST_2 = 0xd7;

/** Loads a program, in which a bar stands for a line break. RAM is 1000H to 1FFFH. */
function load(source: string, bus: Partial<Bus> = {}) {
  const memory = new Uint8Array(0x10000);
  memory.set(assemble(source.replaceAll("|", "\n"), {}).bytes);
  const idleBus = { input: () => 0, output: () => {}, acknowledge: () => EI };
  const cpu = new I8080(memory, { from: 0x1000, to: 0x2000 }, { ...idleBus, ...bus });
  return { cpu, memory };
}

function runTo(cpu: I8080, stopCycle: number): void {
  cpu.stopCycle = stopCycle;
  cpu.run();
}

function step(cpu: I8080): void {
  runTo(cpu, cpu.cycles + 1);
}

/** A pair's value after a program, high byte first: for PSW, A and then the flags. */
function pairAfter(source: string, pair: string): string {
  const { cpu, memory } = load(`LXI SP,2000H|${source}|LXI SP,1002H|PUSH ${pair}|HLT`);
  runTo(cpu, 1000);
  return toHex(memory.slice(0x1000, 0x1002).reverse());
}

describe("8080 instructions", () => {
  it.each([
    ["MVI A,2EH|ADI 74H", "a292"],
    ["MVI A,0FFH|STC|ACI 0", "0057"],
    ["MVI A,3EH|SUB A", "0056"],
    ["MVI A,4|MVI L,2|STC|SBB L", "0112"],
    ["MVI A,2|CPI 5", "0283"],
    ["MVI A,8|STC|ANI 1", "0056"],
    ["MVI A,0F7H|ANI 0F7H", "f782"],
    ["MVI A,0FH|STC|XRI 0CH", "0306"],
    ["MVI A,8|STC|ORI 88H", "8886"],
    ["MVI A,0FFH|INR A", "0056"],
    ["MVI A,10H|STC|DCR A", "0f07"],
    ["MVI A,1|DCR A", "0056"],
    ["MVI A,9BH|DAA", "0113"],
    ["MVI A,99H|ADI 99H|DAA", "9883"],
    ["MVI A,81H|RLC", "0303"],
    ["MVI A,81H|RRC", "c003"],
    ["MVI A,81H|RAL", "0203"],
    ["MVI A,80H|STC|RAR", "c002"],
    ["CMA|CMC", "ff03"],
    ["LXI H,8000H|DAD H", "0003"],
    ["LXI B,0FFFFH|PUSH B|POP PSW", "ffd7"],
    ["LXI B,0|PUSH B|POP PSW", "0002"],
  ])("leaves A and the flags right after %s", (source, psw) => {
    expect(pairAfter(source, "PSW")).toBe(psw);
  });

  it.each([
    ["DCX H", "ffff"],
    ["LXI H,0FFH|INX H|DAD SP", "2100"],
    ["LXI D,1234H|XCHG", "1234"],
    ["LXI B,1234H|PUSH B|LXI H,1|XTHL|POP D|DAD D", "1235"],
    ["LXI H,1234H|SPHL|DAD SP", "2468"],
    ["LXI H,1234H|SHLD 1100H|LDA 1100H|STA 1101H|LHLD 1100H", "3434"],
    ["LXI H,1100H|MVI M,7|INR M|LXI B,1100H|LDAX B|INX B|STAX B|INX H|MOV L,M", "1108"],
    ["LXI H,over|PCHL|INX H|over:", "0008"],
    ["CALL sub|JMP over|sub: INX H|RET|over: INX H", "0002"],
  ])("leaves HL right after %s", (source, hl) => {
    expect(pairAfter(source, "H")).toBe(hl);
  });

  it.each([
    ["NZ", "Z", 0x40],
    ["NC", "C", 0x01],
    ["PO", "PE", 0x04],
    ["P", "M", 0x80],
  ])("tests %s and %s", (whenClear, whenSet, flag) => {
    const skips = `PUSH B|POP PSW|J${whenClear} $+5|MVI H,1|J${whenSet} $+5|MVI L,1`;
    expect(pairAfter(`MVI C,${flag}|${skips}`, "H")).toBe("0100");
    expect(pairAfter(`MVI C,NOT ${flag}|${skips}`, "H")).toBe("0001");
  });

  it.each([
    ["MOV A,B", 5, 1],
    ["MOV M,A", 7, 1],
    ["INR M", 10, 1],
    ["LHLD 0", 16, 3],
    ["XCHG", 4, 1],
    ["XTHL", 18, 1],
    ["HLT", 7, 1],
    ["JZ 40H", 10, 3],
    ["CZ 40H", 11, 3],
    ["CNZ 40H", 17, 0x40],
    ["RZ", 5, 1],
    ["RNZ", 11, 0xc0],
    ["RST 7", 11, 0x38],
    ...["08", "10", "18", "20", "28", "30", "38"].map((nop) => [`DB ${nop}H`, 4, 1] as const),
    ["DB 0CBH,40H", 10, 0x40],
    ["DB 0D9H,1", 10, 0x1d9],
    ...["DD", "ED", "FD"].map((call) => [`DB 0${call}H,40H`, 17, 0x40] as const),
  ])("runs %s in %i cycles", (source, cycles, pc) => {
    const { cpu } = load(source);
    step(cpu);
    expect([cpu.cycles, cpu.pc]).toEqual([cycles, pc]);
  });

  it("drops stores outside RAM", () => {
    const { cpu, memory } = load("LXI H,1234H|SHLD 0FFFH|SHLD 1FFFH|HLT");
    runTo(cpu, 100);
    expect([0xfff, 0x1000, 0x1fff, 0x2000].map((address) => memory[address])).toEqual([0, 0x12, 0x34, 0]);
  });

  it("wraps round the end of memory", () => {
    const { cpu, memory } = load("DB 12H");
    memory.set([0xc3, 0x34], 0xfffe);
    cpu.pc = 0xfffe;
    step(cpu);
    expect(cpu.pc).toBe(0x1234);
  });
});

describe("8080 bus", () => {
  it("has counted IN and OUT when it calls the bus, even past 32 bits", () => {
    const calls: number[][] = [];
    const { cpu } = load("IN 5|OUT 6|HLT", {
      input: (port) => {
        calls.push([cpu.cycles, port]);
        return 0x42;
      },
      output: (port, value) => calls.push([cpu.cycles, port, value]),
    });
    cpu.cycles = 5_000_000_000;
    runTo(cpu, 6_000_000_000);
    expect(calls).toEqual([
      [5_000_000_010, 5],
      [5_000_000_020, 6, 0x42],
    ]);
    expect(cpu.cycles).toBe(6_000_000_000);
  });

  it.each([
    [0, 10],
    [31, 34],
  ])("obeys a stop moved to cycle %i by the bus", (stopCycle, cycles) => {
    const { cpu } = load("OUT 0", { output: () => (cpu.stopCycle = stopCycle) });
    runTo(cpu, 20);
    expect(cpu.cycles).toBe(cycles);
  });
});

describe("8080 interrupts", () => {
  it.each(["HLT", "EI|DI|HLT"])("stays halted after %s", (source) => {
    const { cpu } = load(source);
    cpu.interruptLine = true;
    runTo(cpu, 500);
    expect(cpu).toMatchObject({ isHalted: true, interruptsEnabled: false, cycles: 500 });
  });

  it("takes a jammed RST one instruction after EI", () => {
    const { cpu, memory } = load("LXI SP,2000H|EI|NOP|NOP", { acknowledge: () => RST_2 });
    cpu.interruptLine = true;
    for (let i = 0; i < 4; i++) step(cpu);
    expect(cpu).toMatchObject({ pc: 0x10, cycles: 29, interruptsEnabled: false });
    expect(toHex(memory.subarray(0x1ffe, 0x2000))).toBe("0500");
  });

  it("carries on after HLT on a jammed EI, and runs one instruction before the next", () => {
    const acknowledged: number[][] = [];
    const { cpu } = load("EI|HLT|MOV A,B|HLT", {
      acknowledge: () => {
        acknowledged.push([cpu.cycles, cpu.pc]);
        cpu.interruptLine = acknowledged.length < 2;
        return EI;
      },
    });
    runTo(cpu, 100);
    cpu.interruptLine = true;
    runTo(cpu, 200);
    expect(acknowledged).toEqual([
      [100, 2],
      [109, 3],
    ]);
    expect(cpu).toMatchObject({ pc: 4, isHalted: true, interruptsEnabled: true });
  });

  it("takes an interrupt raised by an output at once", () => {
    const { cpu } = load("EI|OUT 0", { output: () => (cpu.interruptLine = true), acknowledge: () => RST_2 });
    runTo(cpu, 15);
    expect(cpu).toMatchObject({ pc: 0x10, cycles: 25 });
  });
});
