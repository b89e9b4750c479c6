/*
 * Runs four CP/M programs that test an 8080, and compares their cycle totals with those published at
 * github.com/superzazu/8080, whose cpu_tests folder holds the programs.
 *
 *   npx tsx test/bench/cpu-exercisers.ts FOLDER
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assemble } from "../../src/firmware/assembler.js";
import { I8080 } from "../../src/hardware/i8080.js";

const EXERCISERS = [
  { file: "TST8080.COM", cycles: 4_924, success: "CPU IS OPERATIONAL" },
  { file: "8080PRE.COM", cycles: 7_817, success: "Preliminary tests complete" },
  { file: "CPUTEST.COM", cycles: 255_653_383, success: "CPU TESTS OK" },
  { file: "8080EXM.COM", cycles: 23_803_381_171, success: "Tests complete" },
];

const PROGRAM_START = 0x100;
const EXIT_PORT = 0;
const BDOS_PORT = 1;
const PRINT_CHARACTER = 2;
const PRINT_STRING = 9;

/** The published totals count one OUT for the exit, and an OUT and a RET for each system call. */
const CPM = `
  OUT ${EXIT_PORT}
  ORG 5
  OUT ${BDOS_PORT}
  RET`;

function runProgram(program: Uint8Array, cycleLimit: number): { printed: string; cycles: number } {
  const memory = Buffer.alloc(0x10000);
  memory.set(assemble(CPM, {}).bytes);
  memory.set(program, PROGRAM_START);
  let printed = "";

  function output(port: number): void {
    if (port === EXIT_PORT) cpu.stopCycle = 0;
    if (port !== BDOS_PORT) return;
    // No board can see the registers, so they are private; reading them by code would cost cycles.
    const [, c, d, e] = cpu["registers"];
    const de = (d << 8) | e;
    if (c === PRINT_CHARACTER) printed += String.fromCharCode(e);
    if (c === PRINT_STRING) printed += memory.toString("latin1", de, memory.indexOf("$", de));
  }

  const cpu = new I8080(memory, { from: 0, to: 0x10000 }, { input: () => 0, output, acknowledge: () => 0 });
  cpu.pc = PROGRAM_START;
  cpu.stopCycle = cycleLimit;
  cpu.run();
  return { printed, cycles: cpu.cycles };
}

const folder = process.argv[2];
if (!folder || EXERCISERS.some(({ file }) => !existsSync(join(folder, file)))) {
  console.error(`Name a folder that holds ${EXERCISERS.map(({ file }) => file).join(", ")}.`);
  process.exit(2);
}

for (const { file, cycles: published, success } of EXERCISERS) {
  const startMs = performance.now();
  const { printed, cycles } = runProgram(readFileSync(join(folder, file)), 2 * published);
  const megahertz = Math.round(cycles / (performance.now() - startMs) / 1000);
  const hasPassed = cycles === published && printed.includes(success) && !printed.includes("ERROR");
  console.log(`${file}: ${hasPassed ? "pass" : "FAIL"}, ${cycles} cycles of ${published}, ${megahertz} MHz`);
  if (!hasPassed) {
    console.log(printed);
    process.exitCode = 1;
  }
}
