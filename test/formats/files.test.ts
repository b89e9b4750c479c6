import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { readInput } from "../../src/io/read-trace.js";
import { range } from "../../src/signal/statistics.js";

const folder = mkdtempSync(join(tmpdir(), "flopscope-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

it("reads a file of several chunks by its content, whatever its name", async () => {
  const timesNs = range(0, 200_000);
  const changes = timesNs.map((atNs) => `#${atNs} ${atNs % 2}!\n`).join("");
  const path = saved(
    "misnamed.csv",
    `$timescale 1ns $end $var wire 1 ! A $end $enddefinitions $end\n${changes}`,
  );
  const trace = await readInput(path, {});
  expect(trace).toMatchObject({ file: path, format: "vcd" });
  expect(trace.channels[0].edgesNs.join()).toBe(timesNs.slice(1).join());
});

it.each([
  ["there is no such file or folder. Check the path.", join(folder, "absent.sr")],
  ["this folder holds no capture. Name a file.", mkdtempSync(join(folder, "empty-"))],
  ["the file is empty. Export the capture again.", saved("empty.csv", "")],
  [
    "this is no capture in a known format. Export it as CSV or VCD.",
    saved("a.bin", Uint8Array.of(9, 0, 0, 7)),
  ],
])("says: %s", async (message, path) => {
  await expect(readInput(path, {})).rejects.toMatchObject({
    name: "InputError",
    message: `${path}: ${message}`,
  });
});
