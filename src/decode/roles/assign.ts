/* Gives channels their roles: from options, else from names, else from behaviour. */
import { edgeAt, edgeCount, isSameWire } from "../../signal/edges.js";
import { InputError, quote } from "../../signal/errors.js";
import { CABLE_NAMES, ROLES, type Line, type Role } from "../../signal/line.js";
import { maxBy } from "../../signal/statistics.js";
import type { Channel, Trace } from "../../signal/trace.js";
import { MS } from "../../signal/units.js";
import type { Assignment, DecodeSettings } from "../model.js";
import { LineReader } from "../read/line-reader.js";
import {
  asPulseLine,
  indexScore,
  isSlow,
  LEAST_DATA_EDGES,
  shareWhileActive,
  silencedNs,
  stepScore,
} from "./behaviour.js";
import { matchName } from "./names.js";

const PULSE_ROLES: Role[] = ["index", "step", "readData", "writeData"];
/** A cable has one of these for each drive. */
const ROLES_PER_DRIVE: Role[] = ["driveSelect", "motorOn"];
const TRIAL_NS = 250 * MS;

type Choice = Pick<Assignment, "role" | "channel" | "foundBy">;

function findChannel(trace: Trace, role: Role, name: string): Channel {
  const channel =
    trace.channels.find((each) => each.name === name) ??
    trace.channels.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (channel) return channel;
  const names = trace.channels.slice(0, 32).map((each) => quote(each.name));
  throw new InputError(
    `${trace.file}: no channel is named ${quote(name)}. For --channel ${role}, choose from ${names.join(", ")}.`,
  );
}

function bothPolarities(channel: Channel): Line[] {
  return [true, false].map((activeLow) => ({ channel, activeLow }));
}

function best<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item | undefined {
  const scored = items.map((item) => ({ item, score: scoreOf(item) })).filter(({ score }) => score > 0);
  return maxBy(scored, ({ score }) => score)?.item;
}

class Casting {
  readonly choices: Choice[] = [];

  constructor(
    private readonly trace: Trace,
    private readonly settings: DecodeSettings,
  ) {}

  byOption(): void {
    for (const role of ROLES) {
      const name = this.settings.channels?.[role];
      if (name === undefined || name === "none") continue;
      this.choices.push({ role, channel: findChannel(this.trace, role, name), foundBy: "option" });
    }
  }

  byName(): void {
    const matches = this.freeChannels()
      .flatMap((channel) => {
        const match = matchName(channel.name);
        return match && this.isOpen(match.role) ? { channel, ...match } : [];
      })
      .sort((a, b) => a.rank - b.rank);
    for (const { channel, role } of matches) {
      // A probe that fell off must not hide the channel that has the data.
      if (role === "readData" && edgeCount(channel) < LEAST_DATA_EDGES && this.busyUnnamed().length > 0)
        continue;
      if (!this.freeChannels().includes(channel)) continue;
      if (this.isOpen(role) || ROLES_PER_DRIVE.includes(role))
        this.choices.push({ role, channel, foundBy: "name" });
    }
  }

  byBehaviour(): void {
    const { durationNs } = this.trace;
    this.guess("readData", () => this.likeliestReadData());
    const readData = this.channelOf("readData");
    if (!readData) return;
    this.guess("writeGate", () => this.gateFor(readData)?.channel);
    const gate = this.channelOf("writeGate");
    if (gate && isSlow(gate)) {
      const line = this.gateLine(gate, true);
      const isGated = (channel: Channel): number => shareWhileActive(channel, line, durationNs) - 0.95;
      this.guess("writeData", () => best(this.busyUnnamed(), isGated));
    }
    const slowLines = (): Line[] =>
      this.unnamed()
        .filter(isSlow)
        .map((channel) => asPulseLine(channel, durationNs));
    this.guess("index", () => best(slowLines(), (line) => indexScore(line, durationNs))?.channel);
    this.guess("step", () => best(slowLines(), (line) => stepScore(line, durationNs))?.channel);
  }

  /** Lines that hold a level show no polarity of their own, so they follow the lines of pulses. */
  withPolarities(): Assignment[] {
    const pulseLines = new Map(
      PULSE_ROLES.flatMap((role) => {
        const channel = this.channelOf(role);
        return channel ? [[role, asPulseLine(channel, this.trace.durationNs)] as const] : [];
      }),
    );
    const cableIsLow =
      [...pulseLines.values()].find(({ channel }) => edgeCount(channel) > 0)?.activeLow ?? true;
    return this.choices
      .map((choice) => ({
        ...choice,
        activeLow: pulseLines.get(choice.role)?.activeLow ?? this.isActiveLow(choice, cableIsLow),
      }))
      .sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
  }

  private isActiveLow({ role, channel }: Choice, cableIsLow: boolean): boolean {
    const { durationNs } = this.trace;
    const expected = matchName(channel.name)?.isNegated === true || cableIsLow;
    if (role === "writeGate") return this.gateLine(channel, expected).activeLow;
    const readData = this.channelOf("readData");
    const isAlone = this.choices.filter((choice) => choice.role === role).length === 1;
    if (!ROLES_PER_DRIVE.includes(role) || !isAlone || !readData || edgeCount(channel) === 0) return expected;
    const share = shareWhileActive(readData, { channel, activeLow: expected }, durationNs);
    return share < 0.001 ? !expected : expected;
  }

  /** A gate may be on for most of a capture, so it is told by where READ DATA is silent. */
  private gateLine(channel: Channel, expectedLow: boolean): Line {
    const readData = this.channelOf("readData");
    if (!readData || edgeCount(readData) === 0) return { channel, activeLow: expectedLow };
    const shareWhileLow = shareWhileActive(readData, { channel, activeLow: true }, this.trace.durationNs);
    return { channel, activeLow: shareWhileLow < 0.5 };
  }

  private gateFor(readData: Channel): Line | undefined {
    const candidates = this.unnamed().filter((channel) => channel !== readData && isSlow(channel));
    return best(candidates.flatMap(bothPolarities), (line) =>
      silencedNs(line, readData, this.trace.durationNs),
    );
  }

  /** WRITE DATA has good IDs too, but only READ DATA is silenced by a gate. */
  private likeliestReadData(): Channel | undefined {
    const busy = this.busyUnnamed();
    if (busy.length <= 1) return busy[0];
    const readable = busy.filter((channel) => this.hasGoodIds(channel));
    const gated = readable.length > 1 ? readable.filter((channel) => this.gateFor(channel)) : [];
    const candidates = [gated, readable, busy].find((list) => list.length > 0) ?? [];
    return maxBy(candidates, (channel) => edgeCount(channel));
  }

  private hasGoodIds(channel: Channel): boolean {
    const line = asPulseLine(channel, this.trace.durationNs);
    const reader = new LineReader({});
    return [0.5, 0, 0.8].some((fraction) => {
      const startNs = edgeAt(channel, Math.floor(edgeCount(channel) * fraction)) ?? 0;
      const stretches = reader.read(line, { startNs, endNs: startNs + TRIAL_NS });
      return stretches.some(({ passes }) => passes.some(({ address }) => address));
    });
  }

  private guess(role: Role, find: () => Channel | undefined): void {
    const channel = this.isOpen(role) ? find() : undefined;
    if (channel) this.choices.push({ role, channel, foundBy: "behaviour" });
  }

  private isOpen(role: Role): boolean {
    return this.settings.channels?.[role] === undefined && !this.channelOf(role);
  }

  private channelOf(role: Role): Channel | undefined {
    return this.choices.find((choice) => choice.role === role)?.channel;
  }

  private freeChannels(): Channel[] {
    return this.trace.channels.filter(
      (each) => !this.choices.some(({ channel }) => isSameWire(channel, each)),
    );
  }

  private unnamed(): Channel[] {
    return this.freeChannels().filter((channel) => !matchName(channel.name));
  }

  private busyUnnamed(): Channel[] {
    return this.unnamed().filter((channel) => edgeCount(channel) >= LEAST_DATA_EDGES);
  }
}

export function assignRoles(trace: Trace, settings: DecodeSettings): Assignment[] {
  const unknown = Object.keys(settings.channels ?? {}).find((role) => !Object.hasOwn(CABLE_NAMES, role));
  if (unknown !== undefined)
    throw new InputError(`${quote(unknown)} is no role. Choose from ${ROLES.join(", ")}.`);
  const casting = new Casting(trace, settings);
  casting.byOption();
  casting.byName();
  casting.byBehaviour();
  return casting.withPolarities();
}
