/* HTML in which every string is text: only `tag` makes markup. */

export interface Markup {
  html: string;
}

export type Content = Markup | string | false | undefined | Content[];
type Attributes = Record<string, string | number | undefined>;

/** Control characters, and those that turn the direction of text round. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function escaped(text: string): string {
  return text.replace(UNSAFE, "\ufffd").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function htmlOf(content: Content): string {
  if (Array.isArray(content)) return content.map(htmlOf).join("");
  return typeof content === "string" ? escaped(content) : content ? content.html : "";
}

export function tag(name: string, attributes: Attributes, ...content: Content[]): Markup {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(String(value))}"`,
  );
  return { html: `<${name}${written.join("")}>${htmlOf(content)}</${name}>` };
}

export function section(id: string, title: string, ...content: Content[]): Markup {
  return tag("section", { id }, tag("h2", {}, title), content);
}

export function table(headings: readonly string[], rows: readonly Content[][]): Markup {
  const cells = (row: Content[]): Markup[] =>
    row.map((cell, i) => tag("td", { "data-label": headings[i] }, cell));
  return tag(
    "table",
    { class: "list" },
    tag(
      "thead",
      {},
      tag(
        "tr",
        {},
        headings.map((heading) => tag("th", {}, heading)),
      ),
    ),
    tag(
      "tbody",
      {},
      rows.map((row) => tag("tr", {}, cells(row))),
    ),
  );
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
