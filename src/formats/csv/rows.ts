/* Reads the rows of a CSV file into times and values. */
import { InputError, quote } from "../../signal/errors.js";
import type { ReadContext, Source } from "../source.js";
import { decodeText, LF, lineBlocks, textChunks } from "../text.js";
import { parseTime, parseValue, parseWord, splitRow, type Time } from "./cells.js";
import type { CsvLayout } from "./layout.js";
import { isBlank, isComment } from "./table.js";

/** `values` has one entry for each data column, NaN where a cell is empty. It is reused. */
export type RowSink = (atNs: number, values: Float64Array) => void;

class RowReader {
  /** Counted from 1. */
  line = 1;
  private rowCount = 0;
  private lastNs = 0;
  private origin: Time | undefined;
  private readonly values: Float64Array;

  constructor(
    private readonly layout: CsvLayout,
    private readonly context: ReadContext,
    private readonly sink: RowSink,
  ) {
    this.values = new Float64Array(layout.columns.length);
  }

  get durationNs(): number {
    return this.lastNs + this.layout.time.lastRowNs;
  }

  takeBlock(bytes: Uint8Array): void {
    for (let start = 0; start < bytes.length; this.line++) {
      const end = bytes.indexOf(LF, start) + 1 || bytes.length;
      if (this.line > this.layout.firstDataLine) this.takeLine(decodeText(bytes.subarray(start, end)));
      start = end;
    }
  }

  private takeLine(text: string): void {
    if (isBlank(text) || isComment(text)) return;
    try {
      this.takeCells(splitRow(text, this.layout.separator) ?? this.refuse("a quote is never closed"));
    } catch (error) {
      if (text.endsWith("\n") || !(error instanceof InputError)) throw error;
      this.context.warn(`line ${this.line} is cut short; all rows before it are used.`);
    }
  }

  private takeCells(cells: readonly string[]): void {
    const { columns, time, width } = this.layout;
    if (cells.length < width) this.refuse(`it has ${cells.length} cells where ${width} are needed`);
    columns.forEach((column, i) => {
      const cell = cells[column.index];
      const value = column.kind === "word" ? parseWord(cell, column.radix) : parseValue(cell);
      const isLevel = value === 0 || value === 1 || Number.isNaN(value);
      if (value === undefined || (column.kind === "logic" && !isLevel)) {
        this.refuse(
          `${quote(cell)} under ${quote(column.name)} is no ${column.kind === "logic" ? "0 or 1" : "number"}`,
        );
      }
      this.values[i] = value;
    });
    if (time.column === undefined) return this.emit(this.rowCount * time.unitNs);
    const cell = cells[time.column];
    const { whole, fraction } = parseTime(cell) ?? this.refuse(`${quote(cell)} is no time`);
    this.emitAt(whole, fraction);
  }

  private emitAt(whole: number, fraction: number): void {
    this.origin ??= { whole, fraction };
    const units = whole - this.origin.whole + (fraction - this.origin.fraction);
    // To the picosecond, which takes off the noise that Logic 1.x prints in its last digits.
    const atNs = Math.round(units * this.layout.time.unitNs * 1000) / 1000;
    if (!(atNs >= this.lastNs && atNs < Infinity)) {
      this.refuse("its time is earlier than that of the row before", "Sort the rows by time");
    }
    this.emit(atNs);
  }

  private emit(atNs: number): void {
    this.lastNs = atNs;
    this.rowCount++;
    this.sink(atNs, this.values);
  }

  private refuse(fault: string, remedy: string = "Mend that line"): never {
    throw new InputError(`line ${this.line}: ${fault}. ${remedy}, or export the capture again.`);
  }
}

/** Gives each row to `sink`, and returns the length of the capture in ns. */
export async function readRows(
  source: Source,
  layout: CsvLayout,
  context: ReadContext,
  sink: RowSink,
): Promise<number> {
  const reader = new RowReader(layout, context, sink);
  for await (const block of lineBlocks(textChunks(source), () => reader.line)) reader.takeBlock(block);
  return reader.durationNs;
}
