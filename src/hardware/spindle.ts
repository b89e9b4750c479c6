/* A drive's spindle. Its position is the time that the disk has turned, had it kept the nominal speed. */
import { MS } from "../signal/units.js";
import type { Wear } from "./wear.js";

/** Assumed: the speed ramps evenly, up and down, in half of the second that the SA400's manual allows. */
const RAMP_NS = 500 * MS;

export class Spindle {
  /** From 0 at rest to 1 once it is up to speed. */
  spin: number;
  private speed: number;
  private sinceNs = 0;

  constructor(
    private readonly turnNs: number,
    private positionNs: number,
    isTurning: boolean,
  ) {
    this.speed = this.spin = Number(isTurning);
  }

  positionAt(atNs: number): number {
    return this.positionNs + (atNs - this.sinceNs) * this.speed;
  }

  /** When it gets to a position, at the present speed. */
  timeAt(positionNs: number): number {
    return this.speed > 0 ? this.sinceNs + (positionNs - this.positionNs) / this.speed : Infinity;
  }

  /** The speed is constant from one call to the next. */
  regulate(nowNs: number, isPowered: boolean, { speedError, speedSwing }: Wear): void {
    const ramp = (nowNs - this.sinceNs) / RAMP_NS;
    this.positionNs = this.positionAt(nowNs);
    this.sinceNs = nowNs;
    this.spin = Math.min(1, Math.max(0, this.spin + (isPowered ? ramp : -ramp)));
    const swing = speedSwing * Math.sin((2 * Math.PI * this.positionNs) / this.turnNs);
    this.speed = this.spin * (1 + speedError + swing);
  }
}
