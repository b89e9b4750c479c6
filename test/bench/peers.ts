/* Other decoders, where they are installed. Each function gives a command, or the reason why there is none. */
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Converts to `gw.img`, and is told the format. */
export function greaseweazle(folder: string, scp: string, format, tracks: number): string[] | string {
  const { error, stdout, stderr } = spawnSync("gw", ["convert", "--help"], { encoding: "utf8" });
  if (error) return "Greaseweazle is left out: gw is not on PATH.";
  if (/optimised.*(not|disabled)/i.test(stdout + stderr))
    return "Greaseweazle is left out: without its optimised routines the comparison would be unfair.";
  const definition = [
    "disk bench",
    `cyls = ${tracks}`,
    "heads = 1",
    `tracks * ibm.${format.encoding}`,
    `secs = ${format.sectors}`,
    `bps = ${format.sectorBytes}`,
    `rate = ${format.bitsPerSecond / 1000}`,
    "end",
    "end\n",
  ];
  writeFileSync(join(folder, "bench.cfg"), definition.join("\n"));
  return ["gw", "convert", "--diskdefs", "bench.cfg", "--format", "bench", scp, "gw.img"];
}
