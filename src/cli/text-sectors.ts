/* The sector map, the faults, and the listings of --verbose and --hex. */
import {
  fieldsOf,
  isFault,
  isGood,
  sectorsOf,
  type Capture,
  type Decoding,
  type Field,
  type Sector,
  type Track,
} from "../decode/model.js";
import { circuitTimes } from "../decode/read/circuit-reader.js";
import { MARK } from "../disk/encoding.js";
import { hexNumber, toAscii } from "../disk/hex.js";
import { describeFormat, explainSector, sectorName, STATUS_WORDS, trackName } from "../report/wording.js";
import { groupBy, median, range } from "../signal/statistics.js";
import { formatDuration, formatMoment, plural, SECOND } from "../signal/units.js";
import { paint, safe, table, type Style } from "./terminal.js";

const HEX_ROW_BYTES = 16;
const MOST_FAULTS = 40;

function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

function isDeleted({ status, data }: Sector): boolean {
  return status === "ok" && data?.mark === MARK.deleted;
}

function wordsOf(sector: Sector): { symbol: string; label: string } {
  return isDeleted(sector) ? { symbol: "d", label: "good, deleted mark" } : STATUS_WORDS[sector.status];
}

function styleOf({ status }: Sector): Style {
  return isFault(status) ? "red" : status === "ok" ? "green" : "yellow";
}

function readerLine(tracks: readonly Track[], decoding: Decoding): string {
  const turnNs = median(tracks.flatMap(({ visits }) => visits.flatMap((visit) => visit.turnNs ?? [])));
  const speed = turnNs ? `, ${((60 * SECOND) / turnNs).toFixed(1)} rpm` : "";
  const { oneShotNs } = circuitTimes(tracks[0].density, decoding.settings.oneShotNs);
  return `${describeFormat(tracks[0])}${speed}\nRead by the conditioner (one-shot ${formatDuration(oneShotNs, 3)}) and the uPD372`;
}

function mapOf(tracks: readonly Track[], decoding: Decoding): string[] {
  const numbers = [...new Set(tracks.flatMap(({ sectors }) => sectors.map(({ sector }) => sector)))].sort(
    (a, b) => a - b,
  );
  const width = Math.max(2, ...numbers.map((number) => String(number).length)) + 1;
  const names = tracks.map((track) => trackName(track, decoding));
  const nameWidth = Math.max(...names.map((name) => name.length));
  const rows = tracks.map(({ sectors }, i) => {
    const cells = numbers.map((number) => {
      const twins = sectors.filter(({ sector }) => sector === number);
      const symbols = twins.map((sector) => paint(styleOf(sector), wordsOf(sector).symbol));
      return " ".repeat(Math.max(0, width - twins.length)) + symbols.join("");
    });
    const good = sectors.filter(({ status }) => isGood(status)).length;
    return `  ${names[i].padEnd(nameWidth)} ${cells.join("")}   ${good}/${sectors.length}`;
  });
  const head = `  ${"sector".padEnd(nameWidth)} ${numbers.map((number) => String(number).padStart(width)).join("")}`;
  return ["", readerLine(tracks, decoding), "", paint("dim", head), ...rows];
}

export function sectorMapLines(decoding: Decoding): string[] {
  if (decoding.tracks.length === 0) return [];
  const legend = new Set(
    sectorsOf(decoding).map((sector) => `${wordsOf(sector).symbol} ${wordsOf(sector).label}`),
  );
  const maps = [...groupBy(decoding.tracks, describeFormat).values()].flatMap((tracks) =>
    mapOf(tracks, decoding),
  );
  return [...maps, paint("dim", `  ${[...legend].join("   ")}`)];
}

export function faultLines(decoding: Decoding, isVerbose: boolean): string[] {
  const lines = decoding.tracks.flatMap((track) =>
    track.sectors
      .filter(({ status }) => isFault(status) || (isVerbose && status !== "ok"))
      .map((sector) => {
        const { where } = sector;
        const file = where && decoding.captures.length > 1 ? ` of ${safe(where.capture.trace.file)}` : "";
        const place = where ? `, at ${formatMoment(where.span.startNs)}${file}` : "";
        return `${paint(styleOf(sector), capitalised(sectorName(sector, track, decoding)))}${place}\n  ${explainSector(sector)}`;
      }),
  );
  if (lines.length === 0) return [];
  if (isVerbose || lines.length <= MOST_FAULTS) return ["", ...lines];
  return [
    "",
    ...lines.slice(0, MOST_FAULTS),
    `…and ${plural(lines.length - MOST_FAULTS, "more fault")}; --verbose lists them all.`,
  ];
}

function fieldContent({ kind, bytes }: Field): string {
  if (kind !== "id") return kind === "data" ? plural(bytes.length, "byte") : "";
  const names = bytes.length === 2 ? ["track", "sector"] : ["track", "side", "sector", "size code"];
  return Array.from(bytes, (byte, i) => `${names[i]} ${byte}`).join(", ");
}

function crcWords({ crc, storedCrc = 0, computedCrc = 0 }: Field): string {
  if (crc === "none" || crc === "cut") return crc === "cut" ? "cut short" : "";
  return `CRC ${hexNumber(storedCrc, 4)} ${crc === "ok" ? "good" : `BAD, computed ${hexNumber(computedCrc, 4)}`}`;
}

export function fieldLines(capture: Capture): string[] {
  const kindOf = ({ kind, mark }: Field): string =>
    mark === MARK.deleted ? "deleted" : kind === "id" ? "ID" : kind;
  const rows = fieldsOf(capture).map((field) => [
    formatMoment(field.startNs),
    hexNumber(field.mark),
    kindOf(field),
    fieldContent(field),
    crcWords(field),
  ]);
  return rows.length > 0 ? ["", paint("bold", `Fields of ${safe(capture.trace.file)}`), ...table(rows)] : [];
}

function dump(bytes: Uint8Array): string[] {
  return range(0, Math.ceil(bytes.length / HEX_ROW_BYTES) - 1).map((row) => {
    const part = [...bytes.subarray(row * HEX_ROW_BYTES, (row + 1) * HEX_ROW_BYTES)];
    const hex = part.map((byte) => hexNumber(byte)).join(" ");
    return `  ${hexNumber(row * HEX_ROW_BYTES, 4)}  ${hex.padEnd(HEX_ROW_BYTES * 3)} ${part.map(toAscii).join("")}`;
  });
}

export function hexLines(decoding: Decoding): string[] {
  return decoding.tracks.flatMap((track) =>
    track.sectors.flatMap((sector) => {
      const { data } = sector;
      const title = `${capitalised(sectorName(sector, track, decoding))}: ${wordsOf(sector).label}`;
      return data ? ["", paint(styleOf(sector), title), ...dump(data.bytes)] : [];
    }),
  );
}
