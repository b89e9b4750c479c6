import { setFlagsFromString } from "node:v8";

/** That of Node 20, on which the gain was measured. Another V8 may lack a flag, and would say so on stderr. */
const TUNED_V8 = "11.3.";

/**
 * A decode is over in a fraction of a second, and V8's defaults suit a server. These keep the young heap small,
 * since fresh memory is slow to get, collect it without waking other threads, and leave the optimizer free for the
 * few hot loops.
 */
const FLAGS = [
  "--semi-space-growth-factor=1",
  "--no-parallel-scavenge",
  "--no-concurrent-array-buffer-sweeping",
  "--interrupt-budget=300000",
  "--always-sparkplug",
].join(" ");

export function tuneForShortRuns(): void {
  if (process.versions.v8.startsWith(TUNED_V8)) setFlagsFromString(FLAGS);
}
