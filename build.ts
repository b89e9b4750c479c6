import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { toHex } from "./src/disk/hex.js";
import { assembleRom } from "./src/firmware/assemble-rom.js";
import { MOST_UNITS } from "./src/firmware/mailbox.js";
import { PROM_BYTES } from "./src/hardware/board.js";
import { DRIVE_MODELS } from "./src/hardware/drive-models.js";
import * as registers from "./src/hardware/upd372-registers.js";
import { range } from "./src/signal/statistics.js";

function generate(path: string, name: string, type: string, value: unknown): void {
  writeFileSync(path, `// Made by build.ts.\nexport const ${name}: ${type} = ${JSON.stringify(value)};\n`);
}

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

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { flopscope: "src/cli/main.ts", index: "src/index.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  define: { VERSION: JSON.stringify(version) },
});
chmodSync("dist/flopscope.js", 0o755);

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { stdio: "inherit" });
