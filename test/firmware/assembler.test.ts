import { describe, expect, it } from "vitest";
import { toHex } from "../../src/disk/hex.js";
import { assemble } from "../../src/firmware/assembler.js";

/** A bar stands for a line break. */
function hexOf(source: string, defines: Record<string, number> = {}): string {
  return toHex(assemble(source.replaceAll("|", "\n"), defines).bytes);
}

describe("assembler", () => {
  it.each([
    ["NOP|HLT|EI|DI|RET|PCHL|SPHL|XTHL|XCHG", "0076fbf3c9e9f9e3eb"],
    ["RLC|RRC|RAL|RAR|DAA|CMA|STC|CMC", "070f171f272f373f"],
    ["MOV B,C|MOV M,A|MOV A , M|MVI E,12H|INR H|DCR L", "41777e1e12242d"],
    ["LXI SP,1234H|INX D|DCX H|DAD B|PUSH PSW|POP D", "313412132b09f5d1"],
    ["STAX B|LDAX D|SHLD 1|LHLD 2|STA 3|LDA 4", "021a2201002a02003203003a0400"],
    ["ADD B|ADC C|SUB D|SBB E|ANA H|XRA L|ORA M|CMP A", "8089929ba4adb6bf"],
    ["ADI 1|ACI 2|SUI 3|SBI 4|ANI 5|XRI 6|ORI 7|CPI 8", "c601ce02d603de04e605ee06f607fe08"],
    ["RNZ|RZ|RNC|RC|RPO|RPE|RP|RM", "c0c8d0d8e0e8f0f8"],
    ["JNZ 0|JZ 0|JNC 0|JC 0|JPO 0|JPE 0|JP 0|JM 0", "c20000ca0000d20000da0000e20000ea0000f20000fa0000"],
    ["CNZ 0|CZ 0|CNC 0|CC 0|CPO 0|CPE 0|CP 0|CM 0", "c40000cc0000d40000dc0000e40000ec0000f40000fc0000"],
    ["JMP 102H|CALL 304H|RST 0|RST 7|IN 5|OUT 6", "c30201cd0403c7ffdb05d306"],
    ["DB 1, 0FFH, -2, NOT 80H|DW 1234H, 5", "01fffe7f34120500"],
    ["ORG 2|NOP|DW $, $+1", "00000003000400"],
  ])("encodes %s", (source, hex) => {
    expect(hexOf(source)).toBe(hex);
  });

  it.each([
    ["2+3*4", 14],
    ["(2+3)*4", 20],
    ["10-3-2", 5],
    ["7/2*2", 6],
    ["2*-3", 0xfffa],
    ["1 OR 6 AND 4", 5],
    ["0FH AND NOT 1+1", 13],
    ["1+2 GT 2", 0xffff],
    ["NOT 2 GT 2", 0xffff],
    ["-1 GT 1", 0xffff],
  ])("evaluates %s", (expression, value) => {
    expect(assemble(`X EQU ${expression}`, {}).symbols.get("X")).toBe(value);
  });

  it("resolves labels in either direction and either case", () => {
    const source = "wait_for_index: jmp Done ; first: skip, then\r\n\r\ndone:\r\n\tJMP WAIT_FOR_INDEX";
    const { bytes, symbols } = assemble(source, { Mini: 0 });
    expect(toHex(bytes)).toBe("c30300c30000");
    expect(Object.fromEntries(symbols)).toEqual({ MINI: 0, WAIT_FOR_INDEX: 0, DONE: 3 });
  });

  it.each([
    [0xffff, 0xffff, "01"],
    [0xffff, 0, "02"],
    [0, 0xffff, "03"],
    [0, 0, "03"],
  ])("nests conditions (%i, %i)", (OUTER, INNER, hex) => {
    const source = "IF OUTER|IF INNER|X EQU 1|ELSE|X EQU 2|ENDIF|ELSE|X EQU 3|ENDIF|DB X";
    expect(hexOf(source, { OUTER, INNER })).toBe(hex);
  });

  it("evaluates nothing in a branch that is not taken", () => {
    expect(hexOf("IF 0|IF UNKNOWN|ELSE|DB UNKNOWN|ENDIF|ENDIF|DB 1")).toBe("01");
  });

  it.each([
    ["NOP|  LD A,B", "Line 2: unknown instruction: LD A,B"],
    ["NOP|JMP AWAY", "Line 2: AWAY is not defined"],
    ["X EQU LATER|LATER:", "Line 1: LATER is not defined"],
    ["X:|x:", "Line 2: X is already defined"],
    ["EQU 1", "Line 1: EQU needs a name"],
    ["MOV A", "Line 1: MOV takes two operands"],
    ["MOV M,M", "Line 1: MOV M,M would be HLT"],
    ["PUSH SP", "Line 1: expected one of B D H PSW"],
    ["RST 8", "Line 1: RST takes 0 to 7"],
    ["MVI A,256", "Line 1: 256 does not fit in a byte"],
    ["DW 65536", "Line 1: 65536 does not fit in a word"],
    ["DB 1F", "Line 1: 1F is not a number"],
    ["DB", "Line 1: a value is missing"],
    ["DB 1+", "Line 1: a value is missing"],
    ["DB (1", "Line 1: a ) is missing"],
    ["DB 1 NOT 2", "Line 1: unexpected NOT"],
    ["DB 1/0", "Line 1: division by zero"],
    ["NOP|IF 1|NOP", "Line 2: IF has no ENDIF"],
    ["ENDIF", "Line 1: ENDIF has no IF"],
    ["IF 1|ELSE IF 0|ENDIF", "Line 2: unexpected IF 0"],
    ["IF 1|ELSE|ELSE|ENDIF", "Line 3: this IF already has an ELSE"],
    ["DW 0|ORG 1|NOP", "Line 3: this overlaps earlier code"],
    ["ORG 0FFFFH|DW 0", "Line 2: this runs past the end of memory"],
  ])("refuses %s", (source, message) => {
    expect(() => hexOf(source)).toThrow(message);
  });
});
