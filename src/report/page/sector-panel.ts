/* One sector: its reads, and the bytes of one of them. */
import { hexNumber } from "../../disk/hex.js";
import { overlaps } from "../../signal/trace.js";
import { formatMoment, plural } from "../../signal/units.js";
import type { BlockReader } from "../data/blocks.js";
import { bytesOfField, type TimedByte } from "../data/field-bytes.js";
import type { PageData, PageField, PageRead, PageSector, Place } from "../data/model.js";
import { button, element } from "./dom.js";
import { hexDump } from "./hex-dump.js";

const HEADINGS = ["Read at", "ID CRC", "Mark", "Data CRC", ""];
const BADGES = { good: ["pass", "✓"], fault: ["fail", "✕"], unseen: ["skipped", "–"] };
const MOST_COMPARED_READS = 20;
/** The view around a byte, in bytes. */
const BYTE_SURROUNDINGS = 5;

function crcCell(field: PageField | undefined): HTMLElement {
  if (field?.storedCrc === undefined) return element("td", "note", field ? "cut short" : "none");
  const [stored, computed] = [field.storedCrc, field.computedCrc ?? 0].map((crc) => hexNumber(crc, 4));
  const isGood = field.crc === "ok";
  return element("td", `code ${isGood ? "" : "fail"}`, `${stored} ${isGood ? "=" : "≠"} ${computed}`);
}

export class SectorPanel {
  readonly root = element("div", "");

  constructor(
    private readonly data: PageData,
    private readonly blocks: BlockReader,
    private readonly goTo: (place: Place, surroundings?: number) => void,
  ) {}

  /** Shows the read at `at`, or else the one whose bytes stand. */
  show(sector: PageSector, at?: Place): void {
    const { name, tone, statusLabel, explanation, reads, best } = sector;
    const shown =
      reads.find((read) => at?.capture === read.capture && overlaps(read, at)) ?? reads.at(best ?? 0);
    const [verdict, sign] = BADGES[tone];
    const heading = element("h3", "", name, element("span", `badge ${verdict}`, `${sign} ${statusLabel}`));
    const facts = element("div", "", heading, element("p", "", explanation));
    if (shown)
      facts.append(
        this.readsTable(sector, shown),
        element("p", "note", "Each CRC is given as stored, then as computed."),
      );
    this.root.replaceChildren(facts, ...(shown ? this.bytesView(sector, shown) : []));
  }

  private fieldOf({ capture }: PageRead, place: number | undefined): PageField | undefined {
    return place === undefined ? undefined : this.data.captures[capture].fields[place];
  }

  private bytesOf(read: PageRead): TimedByte[] {
    const field = this.fieldOf(read, read.data);
    return field ? bytesOfField(field, this.blocks).slice(1, 1 + field.sizeBytes) : [];
  }

  private readsTable(sector: PageSector, shown: PageRead): HTMLElement {
    const { captures } = this.data;
    const rows = sector.reads.map((read, i) => {
      const data = this.fieldOf(read, read.data);
      const pick = button(formatMoment(read.startNs), "Show this read", () => {
        this.show(sector, read);
        this.root.querySelector<HTMLElement>(".picked button")?.focus({ preventScroll: true });
        this.goTo(read);
      });
      const file = captures.length > 1 ? [captures[read.capture].file] : [];
      const notes = [...(i === sector.best ? ["kept"] : []), ...read.notes, ...file];
      return element(
        "tr",
        read === shown ? "picked" : "",
        element("td", "links", pick),
        crcCell(this.fieldOf(read, read.id)),
        element("td", "code", data ? hexNumber(data.mark) : ""),
        crcCell(data),
        element("td", "note", notes.join(", ")),
      );
    });
    const table = element(
      "table",
      "reads",
      element("tr", "", ...HEADINGS.map((text) => element("th", "", text))),
    );
    for (const row of rows) table.append(row);
    return element("div", "scrolls", table);
  }

  private bytesView({ reads }: PageSector, shown: PageRead): HTMLElement[] {
    const bytes = this.bytesOf(shown);
    if (bytes.length === 0) return [];
    const others = reads
      .filter((read) => shown.isCurrent && read.isCurrent && read !== shown)
      .slice(0, MOST_COMPARED_READS)
      .map((read) => this.bytesOf(read));
    const remarks = new Map<number, string>();
    bytes.forEach(({ value }, offset) => {
      const rivals = new Set(others.map((other) => other.at(offset)?.value ?? value));
      rivals.delete(value);
      if (rivals.size > 0)
        remarks.set(offset, `Also read as ${[...rivals].map((each) => hexNumber(each)).join(", ")}`);
    });
    const dump = hexDump(bytes, remarks, (byte) => this.goTo({ ...shown, ...byte }, BYTE_SURROUNDINGS));
    const differing =
      remarks.size > 0 ? ` Underlined: ${plural(remarks.size, "byte")} on which the reads disagree.` : "";
    const note = `${plural(bytes.length, "byte")}, read at ${formatMoment(shown.startNs)}.${differing}`;
    return [element("div", "", dump, element("p", "note", note))];
  }
}
