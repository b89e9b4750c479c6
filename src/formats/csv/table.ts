/* Finds the shape of a CSV file from its first lines: separator, header and first row of data. */
import { InputError } from "../../signal/errors.js";
import { maxBy, mostCommon } from "../../signal/statistics.js";
import { parseTime, parseValue, parseWord, splitRow } from "./cells.js";

export interface Table {
  separator: string;
  /** Counted from 0. */
  firstDataLine: number;
  /** All the text above the data. */
  preamble: string;
  /** The rows just above the data that are as wide as it, in order. */
  headerRows: string[][];
  /** The first rows of data. */
  rows: string[][];
  width: number;
}

/** In order of precedence, since a comma beside any of the others is a decimal mark. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const SAMPLE_LINES = 120;
const COMMENT = /^"?\s*(#|;|\/\/|META |sep=)/;

export function isBlank(line: string): boolean {
  return /^[\s,;|"]*$/.test(line) || line === "\x1a";
}

export function isComment(line: string): boolean {
  return COMMENT.test(line) && !/^;[^ ]/.test(line);
}

function filledWidth(row: readonly string[]): number {
  return row.findLastIndex((cell) => cell !== "") + 1;
}

function isNumeric(cell: string): boolean {
  return parseValue(cell) !== undefined || parseTime(cell) !== undefined;
}

/** After its first number a row may hold hex words, and a few columns of decoded text. */
function isDataRow(row: readonly string[]): boolean {
  const cells = row.filter((cell) => cell !== "");
  const numbers = cells.filter((cell) => isNumeric(cell) || parseWord(cell, 16) !== undefined);
  return (
    cells.length > 0 &&
    /\d|true|false/i.test(cells[0]) &&
    isNumeric(cells[0]) &&
    numbers.length * 2 > cells.length
  );
}

function findSeparator(lines: readonly string[]): string {
  const lastLines = lines.filter((line) => !isBlank(line) && !isComment(line)).slice(-9);
  const dataRows = (separator: string): number =>
    lastLines.map((line) => splitRow(line, separator) ?? []).filter((row) => row.length > 1 && isDataRow(row))
      .length;
  const best = maxBy(SEPARATORS, dataRows);
  return best !== undefined && dataRows(best) > 0 ? best : ",";
}

/** Channels named by number make a header that looks like data. */
function isRowOfNumericNames(row: readonly string[], later: readonly string[][], preamble: string): boolean {
  const names = /Channels \(\d+\/\d+\): ([^\n]*)/.exec(preamble)?.[1].split(/[,;\t]/);
  if (names?.every((name, i) => name.trim() === row[i])) return true;
  const laterAreLevels = later.every((other) => other.every((cell) => /^[01]?$/.test(cell)));
  return later.length > 0 && laterAreLevels && row.some((cell) => Number(cell) > 1);
}

/** `skipColumns` leaves out settings that a tool writes beside its data. */
export function findTable(allLines: readonly string[], skipColumns: number): Table {
  const firstNumeric = allLines.findIndex((line) => /^[\s",;]*[+-]?\.?\d[^a-z]*[,;\t]/i.test(line));
  const lines = allLines.slice(0, Math.max(0, firstNumeric) + SAMPLE_LINES);
  const separator = findSeparator(lines);
  const rows = lines.map((line) =>
    isBlank(line) || isComment(line) ? [] : (splitRow(line, separator) ?? []).slice(skipColumns),
  );
  const width = mostCommon(rows.filter(isDataRow).map(filledWidth)) ?? 0;
  let firstDataLine = rows.findIndex((row) => isDataRow(row) && row.length >= width);
  if (firstDataLine < 0) {
    throw new InputError("it holds no rows of samples. Export the raw data of the capture, as CSV or VCD.");
  }
  const dataFrom = (line: number): string[][] =>
    rows.slice(line).filter((row) => isDataRow(row) && row.length >= width);
  const above = (): string => lines.slice(0, firstDataLine).join("\n");
  if (isRowOfNumericNames(rows[firstDataLine], dataFrom(firstDataLine + 1), above())) firstDataLine++;

  const rowsAbove = rows.slice(0, firstDataLine).filter((row) => row.length > 0);
  const headerRows = rowsAbove
    .slice(rowsAbove.findLastIndex((row) => filledWidth(row) < width) + 1)
    .slice(-3);
  return { separator, firstDataLine, preamble: above(), headerRows, rows: dataFrom(firstDataLine), width };
}
