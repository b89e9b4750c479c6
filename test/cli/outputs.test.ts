import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { CLI, workspace } from "../support/cli.js";

const SAMPLE = resolve("samples/clean-read.sr");

test("decode says which files it wrote", () => {
  const { stdout } = workspace().run("decode", SAMPLE, "-o", "a.imd", "--report", "a.html");
  expect(stdout).toMatch(/all CRCs good\.\nWrote a\.imd, a\.html\n$/);
});

test.each([[["decode", SAMPLE, "--json"]], [["convert", SAMPLE, "stdout.vcd"]]])(
  "a closed pipe is no error: %j",
  async (args) => {
    const { folder, path } = workspace();
    symlinkSync("/dev/stdout", path("stdout.vcd"));
    const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
    expect([status, stderr]).toEqual([0, ""]);
  },
);

test("Ctrl-C during a long write leaves the earlier file, and nothing else", async () => {
  const { folder, path } = workspace({ "a.sr": "earlier" });
  const child = spawn(process.execPath, [CLI, "convert", SAMPLE, "a.sr", "--resample", "6GHz"], {
    cwd: folder,
  });
  const ended = once(child, "exit");
  while (readdirSync(folder).length === 1 && child.exitCode === null) await setTimeout(5);
  child.kill("SIGINT");
  expect(await ended).toEqual([null, "SIGINT"]);
  expect(readdirSync(folder)).toEqual(["a.sr"]);
  expect(readFileSync(path("a.sr"), "utf8")).toBe("earlier");
});
