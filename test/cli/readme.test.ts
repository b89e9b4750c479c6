import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

test("the README's library example prints what its comment says", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync("README.md", "utf8"));
  const [, promised] = /\/\/ prints: (.*)/.exec(example);
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", example], { encoding: "utf8" })).toBe(
    `${promised}\n`,
  );
});
