import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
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

/** Their licences ask that the notices go with every copy, and every report is one. */
const BUNDLED = ["uplot", "fflate"];

async function bundleForPage(entry: string, banner = ""): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    legalComments: "none",
  });
  const text = banner + outputFiles[0].text;
  if (/<\/(script|style)|<!--/i.test(text))
    throw new Error(`${entry} holds text that would end its element.`);
  return text;
}

function policyHash(text: string): string {
  return `sha256-${createHash("sha256").update(text).digest("base64")}`;
}

// A browser turns CR LF into LF before it checks the hash.
const notices = BUNDLED.map((name) => {
  const licence = readFileSync(`node_modules/${name}/LICENSE`, "utf8").replaceAll("\r", "").trim();
  return `/*! ${name}\n\n${licence}\n*/\n`;
});
const script = await bundleForPage("src/report/page/main.ts", notices.join(""));
const style = await bundleForPage("src/report/page/styles/page.css");
generate(
  "src/report/page.generated.ts",
  "PAGE",
  'Record<"script" | "style" | "scriptHash" | "styleHash", string>',
  {
    script,
    style,
    scriptHash: policyHash(script),
    styleHash: policyHash(style),
  },
);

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
