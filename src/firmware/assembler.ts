/*
 * A two-pass 8080 assembler in Intel's syntax, which builds the firmware.
 *
 * EQU, ORG and IF are settled in the first pass, so they see only the symbols above them.
 * Left out: strings, macros, DS, SET and END.
 */
import { evaluate, fail } from "./expression.js";
import { INSTRUCTIONS } from "./opcodes.js";

export interface Assembly {
  /** Memory from address 0 to the last byte assembled, with zeros in the gaps. */
  bytes: Uint8Array;
  /** Labels, equates and defines, in upper case. */
  symbols: Map<string, number>;
}

interface Statement {
  lineIndex: number;
  address: number;
  mnemonic: string;
  operands: string[];
}

type ValueOf = (expression: string) => number;

const LINE = /^(?:([A-Z_]\w*)(?::|\s+(?=EQU\b)))?\s*(\w*)\s*(.*)$/;

export function assemble(source: string, defines: Readonly<Record<string, number>>): Assembly {
  const lines = source.split(/\r?\n/);
  const symbols = new Map(Object.entries(defines).map(([name, value]) => [name.toUpperCase(), value]));
  const memory: (number | undefined)[] = [];
  for (const { lineIndex, address, mnemonic, operands } of layOut(lines, symbols)) {
    onLine(lines, lineIndex, () => {
      encode(mnemonic, operands, (text) => evaluate(text, symbols, address)).forEach((byte, offset) => {
        if (memory[address + offset] !== undefined) fail("this overlaps earlier code");
        memory[address + offset] = byte;
      });
    });
  }
  return { bytes: Uint8Array.from(memory, (byte) => byte ?? 0), symbols };
}

/** The first pass: fills `symbols`, and gives an address to each line that makes bytes. */
function layOut(lines: string[], symbols: Map<string, number>): Statement[] {
  const statements: Statement[] = [];
  const openIfs: { lineIndex: number; isTaken: boolean; hasElse: boolean }[] = [];
  let address = 0;

  function readLine(lineIndex: number): void {
    const code = lines[lineIndex].split(";")[0].trim().toUpperCase();
    const [, name, mnemonic, rest] = LINE.exec(code) ?? fail("this is not a statement");
    const value = (): number => evaluate(rest, symbols, address);
    const isActive = openIfs.every(({ isTaken }) => isTaken);
    if (name && isActive) {
      if (symbols.has(name)) fail(`${name} is already defined`);
      symbols.set(name, mnemonic === "EQU" ? value() : address);
    }

    if (mnemonic === "IF") {
      openIfs.push({ lineIndex, isTaken: isActive && value() !== 0, hasElse: false });
    } else if (mnemonic === "ELSE" || mnemonic === "ENDIF") {
      const open = openIfs.pop() ?? fail(`${mnemonic} has no IF`);
      if (rest) fail(`unexpected ${rest}`);
      if (mnemonic === "ENDIF") return;
      if (open.hasElse) fail("this IF already has an ELSE");
      openIfs.push({ ...open, isTaken: !open.isTaken, hasElse: true });
    } else if (!isActive || mnemonic + rest === "") {
      return;
    } else if (mnemonic === "EQU") {
      if (!name) fail("EQU needs a name");
    } else if (mnemonic === "ORG") {
      address = value();
    } else {
      const operands = rest ? rest.split(",").map((operand) => operand.trim()) : [];
      statements.push({ lineIndex, address, mnemonic, operands });
      // No length depends on a value, so zero can stand in for labels still to come.
      address += encode(mnemonic, operands, () => 0).length;
      if (address > 0x10000) fail("this runs past the end of memory");
    }
  }

  for (const lineIndex of lines.keys()) onLine(lines, lineIndex, () => readLine(lineIndex));
  for (const { lineIndex } of openIfs) onLine(lines, lineIndex, () => fail("IF has no ENDIF"));
  return statements;
}

function encode(mnemonic: string, operands: string[], valueOf: ValueOf): number[] {
  if (mnemonic === "DB" || mnemonic === "DW") {
    if (operands.length === 0) fail("a value is missing");
    return operands.map(valueOf).flatMap(mnemonic === "DB" ? asByte : asWord);
  }
  const instruction = INSTRUCTIONS.get(mnemonic) ?? fail("unknown instruction");
  const count = instruction.operands.length;
  if (operands.length !== count)
    fail(`${mnemonic} takes ${["no operand", "one operand", "two operands"][count]}`);
  if (mnemonic === "MOV" && operands.join() === "M,M") fail("MOV M,M would be HLT");

  const bytes = [instruction.opcode];
  instruction.operands.forEach((kind, i) => {
    const text = operands[i];
    if (kind === "byte") bytes.push(...asByte(valueOf(text)));
    else if (kind === "word") bytes.push(...asWord(valueOf(text)));
    else if (kind === "vector") bytes[0] |= valueOf(text) < 8 ? valueOf(text) << 3 : fail("RST takes 0 to 7");
    else if (kind.names.includes(text)) bytes[0] |= kind.names.indexOf(text) << kind.shift;
    else fail(`expected one of ${kind.names.join(" ")}`);
  });
  return bytes;
}

/** A high byte of all ones passes, as NOT and negative numbers leave one. */
function asByte(value: number): number[] {
  return value <= 0xff || value >= 0xff00 ? [value & 0xff] : fail(`${value} does not fit in a byte`);
}

function asWord(value: number): number[] {
  return [value & 0xff, value >> 8];
}

function onLine(lines: string[], lineIndex: number, work: () => void): void {
  try {
    work();
  } catch (cause) {
    const { message } = cause as Error;
    throw new Error(`Line ${lineIndex + 1}: ${message}: ${lines[lineIndex].trim()}`, { cause });
  }
}
