/*
 * NEC's uPD372 floppy disk controller, at the level of its registers.
 * Pins in: RD and RCK (as half cells). Out: REQ.
 */
import { CRC_PRESET, crcStep } from "../disk/crc.js";
import { CLOCK_HALVES, dataOf, FM_CLOCK, HALF_CELLS_PER_BYTE, interleave, MARK } from "../disk/encoding.js";
import { R0, R1, R2, W3, W6 } from "./upd372-registers.js";

/** Inferred: any byte with clock C7 is a mark, and software tells the marks apart. */
const MARK_CLOCKS = interleave(FM_CLOCK.mark, 0);
/** Plain data C7, seen a half cell out of step. Assumed: the chip does not take it for a mark. */
const DATA_OUT_OF_STEP = interleave(FM_CLOCK.mark, FM_CLOCK.normal);
/** Assumed: the index mark starts a read as well. */
const INDEX_MARK = interleave(FM_CLOCK.indexMark, MARK.index);

function isMark(word: number): boolean {
  return (word & CLOCK_HALVES) === MARK_CLOCKS ? word !== DATA_OUT_OF_STEP : word === INDEX_MARK;
}

export class Upd372 {
  private requests = 0;
  private control = 0;
  private usesReadClock = false;
  private isRunning = false;
  private shiftRegister = 0;
  /** Half cells since the last bit ring pulse. */
  private bitRing = 0;
  private readData = 0;
  private crc = CRC_PRESET;
  private checksCrc = false;
  private dataError = false;

  get interruptRequest(): boolean {
    return (this.requests & (R0.DRQ | R0.IRQ)) !== 0;
  }

  read(port: number): number {
    if (port === R0.port) return R0.ALH | this.requests;
    if (port === R1.port) return this.dataError ? R1.DER : 0;
    return port === R2.port ? this.readData : 0;
  }

  write(port: number, value: number): void {
    if (port === W3.port) this.writeControl(value);
    else if (port === W6.port) this.requests &= ~value;
  }

  /** Shifts in half cells from `from`. Stops at `to` or after one that ends a byte; returns the next index. */
  shiftIn(bits: Uint8Array, from: number, to: number): number {
    if (!this.usesReadClock) return to;
    if (!this.isRunning) return this.hunt(bits, from, to);
    const end = Math.min(to, from + HALF_CELLS_PER_BYTE - this.bitRing);
    let shift = this.shiftRegister;
    for (let i = from; i < end; i++) shift = (shift << 1) | bits[i];
    this.shiftRegister = shift & 0xffff;
    this.bitRing += end - from;
    if (this.bitRing === HALF_CELLS_PER_BYTE) this.bitRingPulse(dataOf(shift));
    return end;
  }

  private hunt(bits: Uint8Array, from: number, to: number): number {
    const isArmed = (this.control & W3.STT) !== 0;
    let shift = this.shiftRegister;
    let found = false;
    let i = from;
    while (i < to && !found) {
      shift = ((shift << 1) | bits[i++]) & 0xffff;
      found = isArmed && isMark(shift);
    }
    this.shiftRegister = shift;
    if (found) {
      this.isRunning = true;
      this.dataError = this.checksCrc = false;
      this.crc = CRC_PRESET;
      this.bitRingPulse(dataOf(shift));
    }
    return i;
  }

  /** Ends a byte. CCW is taken up only here, so it acts one byte after it is written. */
  private bitRingPulse(byte: number): void {
    if (this.checksCrc && byte !== this.crc >> 8) this.dataError = true;
    this.crc = crcStep(this.crc, this.checksCrc ? this.crc >> 8 : byte);
    this.checksCrc = (this.control & W3.CCW) !== 0;
    this.readData = byte;
    this.bitRing = 0;
    this.requests |= R0.DRQ;
  }

  private writeControl(value: number): void {
    this.control = value;
    if (value & W3.RCS) this.usesReadClock = true;
    else if (value & W3.WCS) this.usesReadClock = false;
    if (!(value & W3.STT)) this.isRunning = false;
  }
}
