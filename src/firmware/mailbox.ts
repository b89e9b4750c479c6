/* The shared RAM through which a host commands the controller (addendum, "calling sequence"). */

export const MAILBOX = {
  CMND: 0x400,
  UNIT: 0x401,
  TRACK: 0x402,
  SECTR: 0x403,
  SCTSZ: 0x404,
  BUFFER: 0x480,
} as const;

export const COMMAND_CODES = { read: 1, write: 2, seek: 3, init: 4, format: 5, reset: 6 } as const;
export type CommandName = keyof typeof COMMAND_CODES;

/** NEC's names for 0408 and for 040C to 040F are unknown, so those five are ours, and so are their meanings. */
export const FLAGS = {
  MERF: { address: 0x405, meaning: "the command failed" },
  CMDER: { address: 0x406, meaning: "no such command" },
  PRMER: { address: 0x407, meaning: "unit, track, sector or size is out of range" },
  NRDY: { address: 0x408, meaning: "the drive is not ready, or found no track 00" },
  NOGO: { address: 0x409, meaning: "the ID was not found in three turns" },
  WTRK: { address: 0x40a, meaning: "the IDs name another track" },
  CRCID: { address: 0x40b, meaning: "an ID had a bad CRC" },
  NOMRK: { address: 0x40c, meaning: "no data mark follows the ID" },
  DELMK: { address: 0x40d, meaning: "the sector has a deleted mark" },
  CRCDT: { address: 0x40e, meaning: "the data field is bad" },
  WPROT: { address: 0x40f, meaning: "the disk is write-protected" },
} as const;
export type FlagName = keyof typeof FLAGS;
export const FLAG_NAMES = Object.keys(FLAGS) as FlagName[];

export const MOST_UNITS = 4;
