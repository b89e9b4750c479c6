/* Register numbers and masks of the uPD372, with the names that NEC's addendum gives them. */

export const W0 = { port: 0, RST: 0x80, MBL: 0x40, HLD: 0x08, LCT: 0x04, WFR: 0x02 } as const;
export const W1 = { port: 1, CBS: 0x80, CB: 0x38, UAS: 0x04, UA: 0x03 } as const;
export const W2 = { port: 2 } as const;
export const W3 = {
  port: 3,
  RCS: 0x80,
  WCS: 0x40,
  STT: 0x20,
  WES: 0x10,
  IXS: 0x08,
  WER: 0x04,
  CCG: 0x02,
  CCW: 0x01,
} as const;
export const W4 = { port: 4, STS: 0x80, SID: 0x40, SOS: 0x20, UBS: 0x04, UB: 0x03 } as const;
export const W6 = { port: 6, TRR: 0x04, IRR: 0x02, DRR: 0x01 } as const;

export const R0 = {
  port: 0,
  ALH: 0x80,
  RYB: 0x40,
  UB: 0x30,
  ERR: 0x08,
  TRQ: 0x04,
  IRQ: 0x02,
  DRQ: 0x01,
} as const;
export const R1 = {
  port: 1,
  WRT: 0x80,
  T00: 0x40,
  DER: 0x20,
  COR: 0x10,
  RYA: 0x08,
  WFT: 0x04,
  UA: 0x03,
} as const;
export const R2 = { port: 2 } as const;
