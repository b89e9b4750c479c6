/* How many edges this process can hold. Past a cap the system kills it, so the limit must come first. */
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { LIMITS } from "../signal/limits.js";

/** An edge takes 8 bytes, and as many again while its list is joined or decoded. */
const BYTES_PER_EDGE = 18;
/** For buffers, threads and the growing heap. */
const RESERVE_BYTES = 64 << 20;
const FEWEST_EDGES = 1 << 18;

/** What `ulimit -v` and `ulimit -d` leave. Only Linux tells. */
function bytesUnderUlimit(): number {
  try {
    const facts = readFileSync("/proc/self/limits", "latin1") + readFileSync("/proc/self/status", "latin1");
    const fact = (name: string): number | undefined =>
      Number(new RegExp(`^${name}\\s+(\\d+)`, "m").exec(facts)?.[1]) || undefined;
    const left = (limit: string, used: string): number =>
      (fact(limit) ?? Infinity) - (fact(used) ?? 0) * 1024;
    return Math.min(left("Max address space", "VmSize:"), left("Max data size", "VmData:"));
  } catch {
    return Infinity;
  }
}

export function edgesThatFit(): number {
  const capBytes = Math.min(process.constrainedMemory() || Infinity, totalmem());
  const freeBytes = Math.min(capBytes - process.memoryUsage.rss(), bytesUnderUlimit()) - RESERVE_BYTES;
  return Math.min(LIMITS.edges, Math.max(FEWEST_EDGES, Math.floor(freeBytes / BYTES_PER_EDGE)));
}
