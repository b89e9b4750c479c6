/** The assembler's expressions: unsigned 16-bit words, with Intel's precedence. */

const TRUE = 0xffff;

/** Loosest first. An operator of one parameter is a prefix. */
const LEVELS: Partial<Record<string, (left: number, right: number) => number>>[] = [
  { OR: (left, right) => left | right },
  { AND: (left, right) => left & right },
  { NOT: (value) => ~value },
  { GT: (left, right) => (left > right ? TRUE : 0) },
  { "+": (left, right) => left + right, "-": (left, right) => left - right },
  { "*": (left, right) => left * right, "/": (left, right) => left / (right || fail("division by zero")) },
  { "-": (value) => -value },
];

export function fail(message: string): never {
  throw new Error(message);
}

/** `text` is in upper case, and `here` is the value of `$`. */
export function evaluate(text: string, symbols: ReadonlyMap<string, number>, here: number): number {
  const tokens: string[] = text.match(/\w+|\S/g) ?? [];

  function parse(level: number): number {
    if (level === LEVELS.length) return term();
    const prefix = LEVELS[level][tokens[0]];
    if (prefix?.length === 1) {
      tokens.shift();
      return prefix(parse(level), 0) & 0xffff;
    }
    let value = parse(level + 1);
    for (;;) {
      const infix = LEVELS[level][tokens[0]];
      if (infix?.length !== 2) return value;
      tokens.shift();
      value = infix(value, parse(level + 1)) & 0xffff;
    }
  }

  function term(): number {
    const token = tokens.shift() ?? fail("a value is missing");
    if (token === "$") return here;
    if (/^\d/.test(token)) return parseNumber(token);
    if (token !== "(") return symbols.get(token) ?? fail(`${token} is not defined`);
    const value = parse(0);
    return tokens.shift() === ")" ? value : fail("a ) is missing");
  }

  const value = parse(0);
  return tokens.length === 0 ? value : fail(`unexpected ${tokens[0]}`);
}

function parseNumber(token: string): number {
  if (!/^(\d+|[\dA-F]+H)$/.test(token)) fail(`${token} is not a number`);
  const value = parseInt(token, token.endsWith("H") ? 16 : 10);
  return value <= 0xffff ? value : fail(`${token} does not fit in a word`);
}
