import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";

/** For made files that are kept in git. `UPDATE=1 npm test` makes them anew. */
export function expectCurrent(keptPath: string, fresh: Buffer) {
  if (process.env.UPDATE) writeFileSync(keptPath, fresh);
  expect(fresh.equals(readFileSync(keptPath)), `${keptPath} is stale: run UPDATE=1 npm test`).toBe(true);
}
