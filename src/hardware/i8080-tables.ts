/** The 8080's flags and instruction times. test/bench/cpu-exercisers.ts checks them against outside programs. */

export const SIGN = 0x80;
export const ZERO = 0x40;
export const AUX_CARRY = 0x10;
export const PARITY = 0x04;
export const CARRY = 0x01;

/** Sign, zero and parity for each result. */
export const RESULT_FLAGS = Uint8Array.from({ length: 256 }, (_, result) => {
  const ones = result.toString(2).replaceAll("0", "").length;
  return (result & SIGN) | (result === 0 ? ZERO : 0) | (ones % 2 === 0 ? PARITY : 0);
});

/** What each pair of conditions tests: NZ and Z, NC and C, PO and PE, P and M. */
export const CONDITION_FLAGS = Uint8Array.of(ZERO, CARRY, PARITY, SIGN);

/** What a conditional call or return adds to its time when it is taken. */
export const TAKEN_CYCLES = 6;

// prettier-ignore
export const CYCLES = Uint8Array.of(
  4, 10,  7,  5,  5,  5,  7,  4,  4, 10,  7,  5,  5,  5,  7,  4, // 00
  4, 10,  7,  5,  5,  5,  7,  4,  4, 10,  7,  5,  5,  5,  7,  4, // 10
  4, 10, 16,  5,  5,  5,  7,  4,  4, 10, 16,  5,  5,  5,  7,  4, // 20
  4, 10, 13,  5, 10, 10, 10,  4,  4, 10, 13,  5,  5,  5,  7,  4, // 30
  5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5, // 40
  5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5, // 50
  5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5, // 60
  7,  7,  7,  7,  7,  7,  7,  7,  5,  5,  5,  5,  5,  5,  7,  5, // 70
  4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4, // 80
  4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4, // 90
  4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4, // A0
  4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4, // B0
  5, 10, 10, 10, 11, 11,  7, 11,  5, 10, 10, 10, 11, 17,  7, 11, // C0
  5, 10, 10, 10, 11, 11,  7, 11,  5, 10, 10, 10, 11, 17,  7, 11, // D0
  5, 10, 10, 18, 11, 11,  7, 11,  5,  5, 10,  4, 11, 17,  7, 11, // E0
  5, 10, 10,  4, 11, 11,  7, 11,  5,  5, 10,  4, 11, 17,  7, 11, // F0
);
