/* Splits a script into statements and their words. It knows no command. */
import { InputError } from "../signal/errors.js";

export interface Words {
  /** Names the script and the line, for messages. */
  place: string;
  /** Without their quotes. */
  words: string[];
}

const TOKEN = /(?<end>;)|#.*|(?<word>(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^\s;#"'])+)|(?<stray>["'])/gs;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'([^']*)'/gs;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", "0": "\0", '"': '"', "\\": "\\" };

/** An unknown escape keeps its backslash, as a Windows path needs. */
function unquote(word: string): string {
  return word.replace(
    QUOTED,
    (_, double: string | undefined, single: string) =>
      double?.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole) ?? single,
  );
}

export function splitStatements(script: string, name: string): Words[] {
  return script.split(/\r\n|\r|\n/).flatMap((line, i) => {
    const place = `${name}, line ${i + 1}`;
    const statements: string[][] = [[]];
    for (const { groups } of line.matchAll(TOKEN)) {
      if (groups?.stray)
        throw new InputError(`${place}: a quotation mark is never closed. Close it on this line.`);
      if (groups?.end) statements.push([]);
      if (groups?.word) statements[statements.length - 1].push(unquote(groups.word));
    }
    return statements.filter((words) => words.length > 0).map((words) => ({ place, words }));
  });
}
