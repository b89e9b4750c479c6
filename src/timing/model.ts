/* What happened on the cable, and how it measures up. */
import type { Capture, Decoding, Step, Write } from "../decode/model.js";
import type { Span } from "../signal/trace.js";

export type DriveClass = "sa400" | "sa800" | "generic";

/** One whole turn of a disk that is up to speed. */
export interface Turn extends Span {
  drive: number;
  source: "index" | "ids";
}

/** A run of steps one way, or with no steps a move that only the IDs show. */
export interface Seek extends Span {
  drive: number;
  steps: Step[];
  direction?: "in" | "out";
  fromTrack?: number;
  toTrack?: number;
  /** No DIRECTION line gave the direction. */
  isInferred: boolean;
}

export interface HeadPosition extends Span {
  drive: number;
  track: number;
  /** Neither an ID nor TRACK 00 nor a flux file said so; it comes from counting steps. */
  isInferred: boolean;
}

export interface PlacedWrite {
  write: Write;
  drive: number;
  track?: number;
  /** Of the ID that the gate followed. */
  sector?: number;
}

/** Each list is in order of time. */
export interface Timeline {
  capture: Capture;
  turns: Turn[];
  seeks: Seek[];
  positions: HeadPosition[];
  writes: PlacedWrite[];
}

export type Verdict = "pass" | "warn" | "fail" | "skipped";
export type Culprit = "disk" | "drive" | "host" | "probing";
/** Of a measured value and its limit. */
export type Unit = "ns" | "Hz" | "bytes" | "count";

export interface Limit {
  least?: number;
  most?: number;
  /** Where the figure comes from. A check against an assumed limit may warn, and never fails. */
  source: string;
  isAssumed?: boolean;
}

export interface Moment extends Span {
  capture: Capture;
}

export interface Check {
  id: string;
  /** Such as "Time between steps". */
  title: string;
  verdict: Verdict;
  /** Whole sentences: what was measured against which limit, or why the capture cannot tell. */
  message: string;
  unit: Unit;
  /** The worst value. */
  measured?: number;
  limit?: Limit;
  /** Only with "warn" and "fail". */
  cause?: { culprit: Culprit; sentence: string };
  /** Where it went wrong, in order of time. Only the first hundred are kept. */
  moments: Moment[];
  /** How often it did. */
  count: number;
}

export interface Analysis {
  decoding: Decoding;
  /** Whose limits apply. */
  drive: DriveClass;
  /** One for each capture. */
  timelines: Timeline[];
  /** Every check, always in the same order. */
  checks: Check[];
}
