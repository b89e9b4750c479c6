/* The viewer's section of the page: its buttons, keys and readouts. */
import { CABLE_NAMES } from "../../../signal/line.js";
import { button, element, section } from "../dom.js";
import { PointerControl, snapped } from "./pointer.js";
import type { Viewer } from "./viewer.js";

const PAN_SHARE = 0.2;
const KEY_SNAP_PX = 60;
const HELP =
  "Wheel or + − zooms, drag or ← → pans, 0 shows all. A click on a box goes to it; clicks on a line, or A and B, " +
  "set the cursors, and Esc clears them. N and P go through the findings.";

function keysOf(viewer: Viewer): Record<string, (() => void) | undefined> {
  const cursorToMiddle = (cursor: number): void => {
    const { scene, screen, middleNs } = viewer;
    const lane = scene.groups.flat().find(({ name }) => name === CABLE_NAMES.readData);
    viewer.setCursor(cursor, snapped(middleNs, lane, screen.frameOf(scene), KEY_SNAP_PX));
  };
  const [zoomIn, zoomOut] = [0.5, 2].map((factor) => () => viewer.zoom(factor));
  return {
    "+": zoomIn,
    "=": zoomIn,
    arrowup: zoomIn,
    "-": zoomOut,
    arrowdown: zoomOut,
    arrowleft: () => viewer.pan(-PAN_SHARE),
    arrowright: () => viewer.pan(PAN_SHARE),
    home: () => viewer.centre(0),
    end: () => viewer.centre(viewer.scene.capture.durationNs),
    0: () => viewer.showAll(),
    a: () => cursorToMiddle(0),
    b: () => cursorToMiddle(1),
    escape: () => [0, 1].forEach((cursor) => viewer.setCursor(cursor, undefined)),
    n: () => viewer.showFinding(1),
    p: () => viewer.showFinding(-1),
  };
}

export function captureChooser(viewer: Viewer): HTMLSelectElement {
  const chooser = element("select", "", ...viewer.captures.map(({ file }) => element("option", "", file)));
  chooser.ariaLabel = "Capture";
  chooser.hidden = viewer.captures.length < 2;
  chooser.addEventListener("change", () => viewer.chooseCapture(chooser.selectedIndex));
  return chooser;
}

export function viewerSection(viewer: Viewer, chooser: HTMLElement): HTMLElement {
  const { canvas } = viewer.screen;
  Object.assign(canvas, { tabIndex: 0, role: "application", ariaLabel: `Waveforms. ${HELP}` });
  const keys = keysOf(viewer);
  canvas.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  const pointed = element("span", "pointed");
  new PointerControl(viewer, pointed).listen();

  const findingButtons = [
    button("‹ Finding", "The finding before (P)", () => viewer.showFinding(-1)),
    button("Finding ›", "The next finding (N)", () => viewer.showFinding(1)),
  ];
  const buttons = element(
    "span",
    "buttons",
    chooser,
    button("−", "Zoom out (−)", () => viewer.zoom(2)),
    button("+", "Zoom in (+)", () => viewer.zoom(0.5)),
    button("All", "The whole capture (0)", () => viewer.showAll()),
    ...(viewer.captures.some(({ findings }) => findings.length > 0) ? findingButtons : []),
  );
  const panel = element(
    "div",
    "panel",
    element("div", "bar", buttons, viewer.rangeReadout),
    canvas,
    element("div", "bar", pointed, viewer.cursorReadout),
  );
  return section("viewer", "Waveforms", panel, element("p", "note help", HELP));
}
