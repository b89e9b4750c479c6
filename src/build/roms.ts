/* Assembles the firmware for each drive and number of units. */
import { readFileSync } from "node:fs";
import { toHex } from "../disk/hex.js";
import { assembleRom } from "../firmware/assemble-rom.js";
import { MOST_UNITS } from "../firmware/mailbox.js";
import { PROM_BYTES } from "../hardware/board.js";
import { DRIVE_MODELS } from "../hardware/drive-models.js";
import * as registers from "../hardware/upd372-registers.js";
import { range } from "../signal/statistics.js";
import { generate } from "./generated.js";

export function buildRoms(): void {
  const source = readFileSync("src/firmware/controller.asm", "utf8");
  const roms = Object.values(DRIVE_MODELS).map(({ name, isMini, format }) => [
    name,
    range(1, MOST_UNITS).map((units) => {
      const rom = assembleRom(source, { ...registers }, { isMini, units, format });
      if (rom.length > PROM_BYTES)
        throw new Error(`The firmware has ${rom.length} bytes, too many for the PROM.`);
      return toHex(rom);
    }),
  ]);
  generate("src/firmware/roms.generated.ts", "ROMS", "Record<string, string[]>", Object.fromEntries(roms));
}
