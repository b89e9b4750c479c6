/* Draws the charts with uPlot. What they say is decided in ../data. */
import uPlot from "uplot";
import { grouped, SECOND } from "../../signal/units.js";
import type { Axis, Chart, Place, Series } from "../data/model.js";
import { element } from "./dom.js";
import { currentPalette, faded, FONT, type Palette } from "./palette.js";

const HEIGHT_PX = 220;
const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500];
/** A click on a time shows this share of the axis. */
const CLICKED_SHARE = 0.02;

function seriesOptions({ label, style }: Series, colour: string): uPlot.Series {
  const bars = { paths: uPlot.paths.bars?.({ size: [1, Infinity] }), width: 0, points: { show: false } };
  const dots = (size: number, fill: string): uPlot.Series.Points => ({ show: true, size, width: 0, fill });
  const styles: Record<Series["style"], uPlot.Series> = {
    bars: { ...bars, fill: colour },
    "faint-bars": { ...bars, fill: colour },
    dots: { paths: () => null, stroke: colour, points: dots(3.5, faded(colour, 0.7)) },
    line: { stroke: colour, width: 2.5, points: { show: false } },
    "faint-line": { stroke: colour, width: 2.5, dash: [3, 3], points: { show: false } },
    "dotted-line": { stroke: colour, width: 1.25, points: dots(4.5, colour) },
  };
  return { label, ...styles[style] };
}

/** uPlot's own labels would follow the reader's locale, unlike the rest of the page. */
function formatNumber(value: number | null): string {
  if (value === null) return "";
  return Number.isInteger(value) ? grouped(value) : String(Number(value.toPrecision(5)));
}

function axisOptions({ label, scale, most }: Axis, { muted, rule }: Palette): uPlot.Axis {
  const decades = Array.from({ length: Math.ceil(Math.log10(Math.max(1, most))) }, (_, power) => 10 ** power);
  return {
    label,
    labelSize: 16,
    labelFont: FONT,
    font: FONT,
    stroke: muted,
    grid: { stroke: faded(rule, 0.6), width: 1 },
    ticks: { show: false },
    values: (_, splits) => splits.map(formatNumber),
    ...(scale === "whole" && { incrs: WHOLE_STEPS }),
    ...(scale === "log" && { splits: decades, filter: (_, splits) => splits }),
  };
}

function drawMarks(plot: uPlot, { bands, rules }: Chart, palette: Palette): void {
  const { ctx: context } = plot;
  const { left, top, width, height } = plot.bbox;
  const px = uPlot.pxRatio;
  context.save();
  context.font = FONT.replace(/^\d+/, (size) => String(Number(size) * px));
  context.textBaseline = "bottom";
  for (const { from, to, label, tone } of bands) {
    const [fromX, toX] = [from, to].map((value) => Math.min(left + width, plot.valToPos(value, "x", true)));
    context.fillStyle = faded(palette[tone], 0.13);
    context.fillRect(fromX, top, toX - fromX, height);
    context.fillStyle = palette[tone];
    context.textAlign = "left";
    context.fillText(label, fromX + 3 * px, top + 15 * px);
  }
  context.setLineDash([4 * px, 3 * px]);
  Object.assign(context, { strokeStyle: palette.ink, fillStyle: palette.ink, lineWidth: px });
  for (const { axis, at, label } of rules) {
    const place = Math.round(plot.valToPos(at, axis, true)) + px / 2;
    const [fromX, fromY, toX, toY] =
      axis === "x" ? [place, top, place, top + height] : [left + width, place, left, place];
    context.beginPath();
    context.moveTo(fromX, fromY);
    context.lineTo(toX, toY);
    context.stroke();
    context.textAlign = axis === "x" ? "center" : "right";
    context.fillText(label, fromX, fromY - 2 * px);
  }
  context.restore();
}

function plotChart(chart: Chart, holder: HTMLElement, goTo: (place: Place) => void): uPlot {
  const { x, y, series, capture } = chart;
  const palette = currentPalette();
  const colours = [palette.id, palette.write, palette.data, palette.warn];
  const colourOf = (one: Series): string => {
    const colour = colours[series.filter(({ style }) => style === one.style).indexOf(one) % colours.length];
    return one.style.startsWith("faint") ? faded(palette.muted, 0.45) : colour;
  };
  const value = (_: uPlot, raw: number | null | undefined): string => formatNumber(raw ?? null);
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: HEIGHT_PX,
    padding: [18, 12, 0, 0],
    scales: {
      x: { time: false, range: [x.least, x.most] },
      y: { range: [y.least, y.most], distr: y.scale === "log" ? 3 : 1 },
    },
    axes: [
      { ...axisOptions(x, palette), size: 22 },
      { ...axisOptions(y, palette), size: y.scale === "log" ? 62 : 44, space: 26 },
    ],
    series: [
      { label: x.label, value },
      ...series.map((one) => ({ ...seriesOptions(one, colourOf(one)), value })),
    ],
    cursor: { y: false, drag: { x: false, y: false } },
    legend: { markers: { width: 0, fill: (_, i) => (i === 0 ? "" : colourOf(series[i - 1])) } },
    hooks: { draw: [(plot) => drawMarks(plot, chart, palette)] },
  };
  const plot = new uPlot(options, uPlot.join(series.map((one) => [one.x, one.y])), holder);
  if (x.scale === "time" && capture !== undefined) {
    plot.over.classList.add("leads");
    plot.over.addEventListener("click", ({ offsetX }) => {
      const [atNs, reachNs] = [plot.posToVal(offsetX, "x") * SECOND, (x.most * SECOND * CLICKED_SHARE) / 2];
      goTo({ capture, startNs: atNs - reachNs, endNs: atNs + reachNs });
    });
  }
  return plot;
}

export class Charts {
  readonly root = element("div", "charts");
  private plots: uPlot[] = [];

  constructor(
    private readonly charts: readonly Chart[],
    private readonly goTo: (place: Place) => void,
  ) {}

  /** Draws anew, at the page's present width and in its present colours. */
  show(capture: number): void {
    const shown = this.charts.filter((chart) => (chart.capture ?? capture) === capture);
    const holders = shown.map(({ series }) => element("div", series.length > 0 ? "plot" : ""));
    this.root.replaceChildren(
      ...shown.map(({ title, caption, capture: own }, i) =>
        element(
          "figure",
          own === undefined ? "panel wide" : "panel",
          element("h3", "", title),
          holders[i],
          element("figcaption", "", caption),
        ),
      ),
    );
    for (const plot of this.plots) plot.destroy();
    this.plots = shown.flatMap((chart, i) =>
      chart.series.length > 0 ? plotChart(chart, holders[i], this.goTo) : [],
    );
  }
}
