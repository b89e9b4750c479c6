/* A row of the viewer. It draws itself from (0, 0), and knows nothing of the others. */
import { lengthNs, type Span } from "../../../signal/trace.js";
import type { Annotation } from "../../data/model.js";
import type { Palette } from "../palette.js";

export interface Frame {
  context: CanvasRenderingContext2D;
  palette: Palette;
  view: Span;
  widthPx: number;
}

export interface Lane {
  name: string;
  heightPx: number;
  /** Marks beside the name, for a lane with a scale. */
  scale?: { yPx: number; label: string }[];
  draw(frame: Frame): void;
  /** What is under the pointer, in words. */
  describe?(atNs: number, frame: Frame): string | undefined;
  annotationAt?(atNs: number, frame: Frame): Annotation | undefined;
  /** The edges on either side of a time, for a cursor to snap to. */
  edgesNear?(atNs: number, frame: Frame): number[];
}

export function nsPerPx({ view, widthPx }: Frame): number {
  return lengthNs(view) / widthPx;
}

/** Kept near the canvas, because far coordinates lose precision. */
export function xOf(frame: Frame, atNs: number): number {
  return Math.max(-8, Math.min(frame.widthPx + 8, (atNs - frame.view.startNs) / nsPerPx(frame)));
}

export function drawHint({ context, palette }: Frame, heightPx: number, hint: string): void {
  context.fillStyle = palette.muted;
  context.textAlign = "left";

  context.fillText(hint, 8, heightPx / 2);
}
