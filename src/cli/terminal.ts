/* All output goes through here. Colour and progress appear only on a terminal. */
import type { Progress } from "../signal/progress.js";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
export type Style = keyof typeof STYLES;

/** Control characters, and those that turn the direction of text round. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const PROGRESS_AFTER_MS = 300;
const PROGRESS_EVERY_MS = 100;
const BAR_WIDTH = 24;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Makes text from a capture or a file name harmless to a terminal. */
export function safe(text: string): string {
  return text.replace(UNSAFE, escaped);
}

export function paint(style: Style | undefined, text: string): string {
  const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return style && hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join("\n")}\n`);
}

/** One row of each list a line, which suits both people and grep. */
export function printJson(result: object): void {
  const text = (value: unknown): string => safe(JSON.stringify(value));
  const entries = Object.entries(result).map(([key, value]: [string, unknown]) => {
    const isList = Array.isArray(value) && value.length > 0;
    return `  "${key}": ${isList ? `[\n    ${value.map(text).join(",\n    ")}\n  ]` : text(value)}`;
  });
  print(["{", entries.join(",\n"), "}"]);
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${safe(message)}\n`);
}

export function complain(message: string): void {
  process.stderr.write(`flopscope: ${safe(message)}\n`);
}

/** No line if there is no file. */
export function wroteLines(files: readonly { path: string }[]): string[] {
  return files.length > 0 ? [`Wrote ${safe(files.map(({ path }) => path).join(", "))}`] : [];
}

/** Pads each column to its widest cell. */
export function table(rows: readonly string[][], indent: string = "  "): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return rows.map(
    (row) =>
      indent +
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join("  ")
        .trimEnd(),
  );
}

/** It shows only if the work is long. */
export function progressBar(label: string): { onProgress: Progress; clear: () => void } {
  let dueMs = Date.now() + PROGRESS_AFTER_MS;
  let isShown = false;
  return {
    onProgress: (fraction) => {
      if (Date.now() < dueMs || !process.stderr.isTTY) return;
      dueMs = Date.now() + PROGRESS_EVERY_MS;
      isShown = true;
      const done = Math.min(1, Math.max(0, fraction));
      const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      process.stderr.write(
        `\r${bar} ${String(Math.floor(done * 100)).padStart(3)} % ${safe(label).slice(0, 45)}\x1b[K`,
      );
    },
    clear: () => {
      if (isShown) process.stderr.write("\r\x1b[K");
    },
  };
}

export async function withProgress<Result>(
  label: string,
  work: (onProgress: Progress) => Result | Promise<Result>,
): Promise<Result> {
  const { onProgress, clear } = progressBar(label);
  try {
    return await work(onProgress);
  } finally {
    clear();
  }
}
