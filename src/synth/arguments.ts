/* The NAME=VALUE arguments of one statement. */
import { InputError, quote } from "../signal/errors.js";
import { range } from "../signal/statistics.js";
import { formatDuration, parseDurationNs } from "../signal/units.js";

const LARGEST_BYTE = 255;

export class Arguments {
  private readonly values = new Map<string, string>();

  constructor(
    private readonly command: string,
    words: readonly string[],
    allowed: readonly string[],
  ) {
    for (const word of words) {
      const [, written = "", value = ""] = /^(\w+)=(.*)$/s.exec(word) ?? [];
      const name = written.toLowerCase();
      if (!allowed.includes(name)) {
        const choices = allowed.map((each) => `${each}=`).join(", ") || "nothing";
        throw new InputError(`${command} does not take ${quote(word)}. It takes ${choices}.`);
      }
      if (this.values.has(name)) throw new InputError(`${name}= is given twice. Leave one out.`);
      this.values.set(name, value);
    }
  }

  text(name: string): string | undefined {
    return this.values.get(name);
  }

  /** Such as 7, 0-34, 34-0 or 1,3,5-7. Without `fallback` it is required. */
  numbers(name: string, fallback?: number): number[] {
    const text = this.values.get(name) ?? fallback?.toString();
    if (text === undefined)
      throw new InputError(`${this.command} needs ${name}=. Add it, such as ${name}=1.`);
    return text.split(",").flatMap((part) => {
      const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
      const [from, to] = [Number(first), Number(last)];
      if (!(from <= LARGEST_BYTE && to <= LARGEST_BYTE)) {
        throw this.refusal(name, `a number from 0 to ${LARGEST_BYTE}, or a range such as 1-18`);
      }
      return from <= to ? range(from, to) : range(to, from).reverse();
    });
  }

  number(name: string, fallback: number): number {
    const numbers = this.numbers(name, fallback);
    if (numbers.length > 1) throw this.refusal(name, "one number");
    return numbers[0];
  }

  hexByte(name: string): number | undefined {
    return this.parsed(name, "one byte in hex, such as A5", (text) => {
      const digits = /^(?:0x)?([\da-f]{1,2})$/i.exec(text)?.[1];
      return digits === undefined ? undefined : parseInt(digits, 16);
    });
  }

  durationNs(name: string, mostNs: number): number | undefined {
    return this.parsed(name, `a time of at most ${formatDuration(mostNs)}, such as 200ns`, (text) => {
      const durationNs = text === "0" ? 0 : parseDurationNs(text);
      return durationNs !== undefined && durationNs <= mostNs ? durationNs : undefined;
    });
  }

  /** "2%" gives 0.02. */
  share(name: string, leastPercent: number, mostPercent: number): number | undefined {
    return this.parsed(name, `a percentage from ${leastPercent}% to ${mostPercent}%`, (text) => {
      const percent = /^([+-]?(\d+\.?\d*|\.\d+)%|0)$/.test(text) ? parseFloat(text) : NaN;
      return percent >= leastPercent && percent <= mostPercent ? percent / 100 : undefined;
    });
  }

  private parsed(
    name: string,
    wanted: string,
    parse: (text: string) => number | undefined,
  ): number | undefined {
    const text = this.values.get(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) throw this.refusal(name, wanted);
    return value;
  }

  private refusal(name: string, wanted: string): InputError {
    return new InputError(`${name}=${quote(this.values.get(name) ?? "")} cannot be used. Give ${wanted}.`);
  }
}
