/** The 8080's mnemonics and how each is encoded. */

/** A register, named from a list and shifted into the opcode, or an expression. */
export type Operand = { names: string[]; shift: number } | "byte" | "word" | "vector";

export interface Instruction {
  opcode: number;
  operands: Operand[];
}

const SOURCE = { names: [..."BCDEHLMA"], shift: 0 };
const TARGET = { ...SOURCE, shift: 3 };
const PAIR = { names: ["B", "D", "H", "SP"], shift: 4 };
const STACKED_PAIR = { names: ["B", "D", "H", "PSW"], shift: 4 };
const POINTER = { names: ["B", "D"], shift: 4 };

/** Within a family the opcodes go up in eights. */
const FAMILIES: [mnemonics: string, firstOpcode: number, ...operands: Operand[]][] = [
  ["NOP", 0x00],
  ["LXI", 0x01, PAIR, "word"],
  ["STAX LDAX", 0x02, POINTER],
  ["INX DCX", 0x03, PAIR],
  ["INR", 0x04, TARGET],
  ["DCR", 0x05, TARGET],
  ["MVI", 0x06, TARGET, "byte"],
  ["RLC RRC RAL RAR DAA CMA STC CMC", 0x07],
  ["DAD", 0x09, PAIR],
  ["SHLD LHLD STA LDA", 0x22, "word"],
  ["MOV", 0x40, TARGET, SOURCE],
  ["HLT", 0x76],
  ["ADD ADC SUB SBB ANA XRA ORA CMP", 0x80, SOURCE],
  ["RNZ RZ RNC RC RPO RPE RP RM", 0xc0],
  ["POP", 0xc1, STACKED_PAIR],
  ["JNZ JZ JNC JC JPO JPE JP JM", 0xc2, "word"],
  ["JMP", 0xc3, "word"],
  ["CNZ CZ CNC CC CPO CPE CP CM", 0xc4, "word"],
  ["PUSH", 0xc5, STACKED_PAIR],
  ["ADI ACI SUI SBI ANI XRI ORI CPI", 0xc6, "byte"],
  ["RST", 0xc7, "vector"],
  ["RET", 0xc9],
  ["CALL", 0xcd, "word"],
  ["OUT IN", 0xd3, "byte"],
  ["XTHL XCHG DI EI", 0xe3],
  ["PCHL", 0xe9],
  ["SPHL", 0xf9],
];

export const INSTRUCTIONS: ReadonlyMap<string, Instruction> = new Map(
  FAMILIES.flatMap(([mnemonics, firstOpcode, ...operands]) =>
    mnemonics.split(" ").map((mnemonic, i) => [mnemonic, { opcode: firstOpcode + 8 * i, operands }] as const),
  ),
);
