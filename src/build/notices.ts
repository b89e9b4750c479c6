import { readFileSync } from "node:fs";

/** The licences of bundled packages ask that their notices go with every copy. */
export function noticesOf(packages: readonly string[]): string {
  return packages
    .map((name) => {
      // A browser turns CR LF into LF before it checks a script's hash.
      const licence = readFileSync(`node_modules/${name}/LICENSE`, "utf8").replaceAll("\r", "").trim();
      return `/*! ${name}\n\n${licence}\n*/\n`;
    })
    .join("");
}
