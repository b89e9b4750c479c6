/* Each sector with its reads, as the page shows them. */
import {
  isFault,
  isGood,
  type Capture,
  type Decoding,
  type Field,
  type Read,
  type SectorStatus,
} from "../../decode/model.js";
import type { Span } from "../../signal/trace.js";
import { explainSector, sectorName, STATUS_WORDS } from "../wording.js";
import type { PageRead, PageSector, Place } from "./model.js";

export function toneOf(status: SectorStatus): PageSector["tone"] {
  return isGood(status) ? "good" : isFault(status) ? "fault" : "unseen";
}

export function placeOf({ captures }: Decoding, capture: Capture, { startNs, endNs }: Span): Place {
  return { capture: captures.indexOf(capture), startNs: Math.round(startNs), endNs: Math.round(endNs) };
}

/** `fieldPlaces` gives each field's place in its capture's list. */
export function pageSectors(decoding: Decoding, fieldPlaces: ReadonlyMap<Field, number>): PageSector[] {
  const pageRead = ({ visit, pass, isStale }: Read): PageRead => ({
    ...placeOf(decoding, visit.capture, pass),
    id: pass.id && fieldPlaces.get(pass.id),
    data: pass.data && fieldPlaces.get(pass.data),
    notes: [
      ...(pass.isWritten ? ["from WRITE DATA"] : []),
      ...(pass.isCut ? ["cut short"] : []),
      ...(isStale ? ["before a write"] : []),
    ],
    isCurrent: !isStale && !pass.isCut,
  });
  return decoding.tracks.flatMap((track) =>
    track.sectors.map((sector) => {
      const { status, reads, best, where } = sector;
      return {
        name: sectorName(sector, track, decoding),
        statusLabel: STATUS_WORDS[status].label,
        tone: toneOf(status),
        explanation: explainSector(sector),
        reads: reads.map(pageRead),
        best: best && reads.indexOf(best),
        place: where && placeOf(decoding, where.capture, where.span),
      };
    }),
  );
}
