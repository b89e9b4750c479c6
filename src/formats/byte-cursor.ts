import { concat, viewOf } from "./bytes.js";
import type { Chunks } from "./source.js";

/** Takes records of a fixed size from a stream that may be split anywhere. */
export class ByteCursor {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private rest: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** From one to `most` whole records, valid until the next call. Undefined at the end. */
  async take(recordBytes: number, most: number = 1): Promise<DataView | undefined> {
    while (this.rest.length < recordBytes) {
      const carried = new Uint8Array(this.rest);
      const next = await this.chunks.next();
      if (next.done) return undefined;
      this.rest = carried.length > 0 ? concat([carried, next.value]) : next.value;
    }
    const length = Math.min(most, Math.floor(this.rest.length / recordBytes)) * recordBytes;
    const records = viewOf(this.rest.subarray(0, length));
    this.rest = this.rest.subarray(length);
    return records;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
