/* Every sector as a cell: a row for each track, and a table for each side of each disk. */
import { sectorsOf, type Decoding, type Sector, type SectorStatus, type Track } from "../../decode/model.js";
import { groupBy } from "../../signal/statistics.js";
import { grouped } from "../../signal/units.js";
import { toneOf } from "../data/sectors.js";
import { describeFormat, sectorName, STATUS_WORDS } from "../wording.js";
import { section, tag, type Markup } from "./tags.js";

/** With more tracks than this the cells are small, so that a whole disk fits the first screen. */
const MOST_ROOMY_TRACKS = 8;

interface Column {
  number: number;
  /** Sectors with one ID at several places on a track each get a column. */
  twin: number;
}

function byNumber({ sectors }: Track): Map<number, Sector[]> {
  return groupBy(sectors, ({ sector }) => sector);
}

function columnsOf(tracks: readonly Track[]): Column[] {
  const all = tracks.flatMap((track) =>
    [...byNumber(track)].flatMap(([number, twins]) => twins.map((_, twin) => ({ number, twin }))),
  );
  return [...groupBy(all, ({ number, twin }) => `${number}/${twin}`).values()]
    .map(([column]) => column)
    .sort((a, b) => a.number - b.number || a.twin - b.twin);
}

function cellClass(status: SectorStatus): string {
  return `cell ${toneOf(status)}`;
}

function sideTable(
  tracks: readonly Track[],
  caption: string,
  cell: (sector: Sector, track: Track) => Markup,
): Markup {
  const columns = columnsOf(tracks);
  const rows = tracks.map((track) => {
    const own = byNumber(track);
    const sectors = columns.map(({ number, twin }) => own.get(number)?.[twin]);
    return tag(
      "tr",
      {},
      tag("th", { scope: "row" }, String(track.number)),
      sectors.map((sector) => tag("td", {}, sector && cell(sector, track))),
    );
  });
  const numbers = columns.map(({ number }) => tag("th", { scope: "col" }, String(number)));
  return tag(
    "figure",
    {},
    tag("figcaption", {}, caption),
    tag("div", { class: "scrolls" }, tag("table", {}, tag("tr", {}, tag("th", {}, "track"), numbers), rows)),
  );
}

export function sectorMapSection(decoding: Decoding): Markup {
  const sectors = sectorsOf(decoding);
  if (sectors.length === 0) return section("map", "Sectors", tag("p", { class: "note" }, "None was found."));
  const places = new Map(sectors.map((sector, place) => [sector, place]));
  const cell = (sector: Sector, track: Track): Markup => {
    const { symbol, label } = STATUS_WORDS[sector.status];
    const [place, title] = [places.get(sector), `${sectorName(sector, track, decoding)}: ${label}`];
    const attributes = {
      class: cellClass(sector.status),
      "data-sector": place,
      tabindex: place === 0 ? 0 : -1,
    };
    return tag("button", { ...attributes, title, "aria-label": title }, symbol);
  };
  const sides = [...groupBy(decoding.tracks, ({ drive, head }) => `Drive ${drive}, side ${head}`)];
  const tables = sides.map(([name, tracks]) => {
    const formats = [...new Set(tracks.map(describeFormat))].join("; ");
    return sideTable(tracks, sides.length > 1 ? `${name}: ${formats}` : formats, cell);
  });
  const legend = [...groupBy(sectors, ({ status }) => status)].map(([status, same]) => {
    const { symbol, label } = STATUS_WORDS[status];
    return tag(
      "li",
      {},
      tag("span", { class: cellClass(status) }, symbol),
      `${grouped(same.length)} ${label}`,
    );
  });
  const size = decoding.tracks.length > MOST_ROOMY_TRACKS ? "dense" : "roomy";
  return section(
    "map",
    "Sectors",
    tag("div", { class: size }, tables),
    tag("ul", { class: "legend" }, legend),
  );
}
