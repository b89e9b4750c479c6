import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const CLI = resolve("dist/flopscope.cjs");

/** An empty folder for one test, with the built command to run in it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "flopscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const runWith = (options, ...args) =>
    spawnSync(process.execPath, [CLI, ...args], {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 1 << 28,
      ...options,
    });
  return { folder, path: (name) => join(folder, name), run: (...args) => runWith({}, ...args), runWith };
}
