import { expect, it } from "vitest";
import { readImd } from "../../src/formats/images/read-imd.js";

it("passes over XMODEM's padding, but keeps a last sector that is filled with the same byte", () => {
  const track = [2, 0, 0, 1, 0, 1, 2, 0x1a];
  const { tracks, warnings } = readImd(
    Uint8Array.of(...Buffer.from("IMD 1.18\x1a"), ...track, ...Buffer.alloc(50, 0x1a)),
  );
  expect(tracks[0].sectors[0].data?.bytes).toEqual(new Uint8Array(128).fill(0x1a));
  expect(warnings).toEqual([]);
});
