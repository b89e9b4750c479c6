/*
 * The buffers and cables between the uPD372 and its drives (addendum, figures 6 and 7).
 * The A lines choose the drive that reads and writes, and the B lines the one that steps.
 * The probes sit at the controller, where the lines of all drives meet.
 */
import { CABLE_NAMES } from "../signal/line.js";
import type { Level } from "../signal/trace.js";
import type { Drive } from "./drive.js";
import type { Inputs, Outputs } from "./upd372.js";

/** The addendum's one-shot U26B. */
const WRITE_PULSE_NS = 250;
const MOTOR_LINES = 2;

export interface Wire {
  set(atNs: number, level: Level): void;
}

/** Clips a probe to a line, which is one drive's own if `unit` is given. It may leave the line unprobed. */
export type Probe = (name: string, unit?: number) => Wire | undefined;

interface SlowLine {
  wire?: Wire;
  isActive: () => boolean;
}

export class Cable {
  /** The drive on the A lines. */
  transferring: Drive | undefined;
  private moving: Drive | undefined;
  private wasStepping = false;
  private readonly readData?: Wire;
  private readonly writeData?: Wire;
  private readonly slowLines: SlowLine[];

  constructor(
    private readonly drives: readonly Drive[],
    private readonly outputs: Readonly<Outputs>,
    private readonly inputs: Inputs,
    probe: Probe,
  ) {
    const line = (name: string, isActive: () => boolean, unit?: number): SlowLine => ({
      wire: probe(name, unit),
      isActive,
    });
    this.readData = probe(CABLE_NAMES.readData);
    this.slowLines = [
      line(CABLE_NAMES.index, () => this.index),
      line(CABLE_NAMES.step, () => outputs.SOS),
      line(CABLE_NAMES.writeGate, () => outputs.WE),
    ];
    this.writeData = probe(CABLE_NAMES.writeData);
    const loadLines = drives[0].model.isMini
      ? drives.map((_, unit) => line(CABLE_NAMES.motorOn, () => this.isLoaded(unit), unit))
      : [
          line("HEAD LOAD", () => outputs.HLD),
          line("LOW CURRENT", () => outputs.LCT),
          line("READY", () => inputs.RYA),
        ];
    this.slowLines.push(
      line(CABLE_NAMES.direction, () => outputs.SID),
      line(CABLE_NAMES.track0, () => inputs.T00),
      line(CABLE_NAMES.writeProtect, () => inputs.WFT),
      ...loadLines,
      ...drives.map((drive, unit) => line(CABLE_NAMES.driveSelect, () => drive === this.transferring, unit)),
    );
    this.readData?.set(0, 1);
    this.writeData?.set(0, 1);
    this.carry(0);
  }

  get index(): boolean {
    return this.transferring?.isAtIndex ?? false;
  }

  /** Carries the levels both ways. */
  carry(nowNs: number): void {
    const { outputs, inputs } = this;
    this.transferring = this.driveAt(outputs.UA);
    this.moving = this.driveAt(outputs.UB);
    this.drives.forEach((drive, unit) =>
      drive.setInputs(nowNs, {
        isSelected: drive === this.transferring,
        isLoaded: this.isLoaded(unit),
        writeGate: outputs.WE,
      }),
    );
    if (this.wasStepping && !outputs.SOS) this.moving?.step(nowNs, outputs.SID);
    this.wasStepping = outputs.SOS;

    inputs.T00 = this.moving?.isAtTrack0 ?? false;
    inputs.RYA = this.transferring?.model.isMini === false;
    inputs.RYB = this.moving?.model.isMini === false;
    // Assumed: WRITE PROTECT comes in on WFT, the one input that the minifloppy leaves free for it.
    inputs.WFT = this.transferring?.medium.isProtected ?? false;
    for (const { wire, isActive } of this.slowLines) wire?.set(nowNs, isActive() ? 0 : 1);
  }

  readPulse(startNs: number, endNs: number): void {
    this.readData?.set(startNs, 0);
    this.readData?.set(endNs, 1);
  }

  writePulse(atNs: number): void {
    this.writeData?.set(atNs, 0);
    this.writeData?.set(atNs + WRITE_PULSE_NS, 1);
    this.transferring?.writePulse(atNs);
  }

  /** Each of two drives has a select line to itself. More need a decoder. */
  private driveAt(address: number): Drive | undefined {
    if (this.drives.length > 2) return this.drives[address];
    return address === 1 || address === 2 ? this.drives[address - 1] : undefined;
  }

  /** WFR and LCT are the two motor lines. Assumed: a third and a fourth drive share them. */
  private isLoaded(unit: number): boolean {
    if (!this.drives[unit].model.isMini) return this.outputs.HLD;
    return unit % MOTOR_LINES === 0 ? this.outputs.WFR : this.outputs.LCT;
  }
}
