import { expect, test } from "vitest";
import { parseScript } from "../../src/synth/script.js";

const actions = (script) =>
  parseScript(script, "s.txt", () => Uint8Array.of(1, 2, 3, 4, 5, 6)).flatMap((each) => each.actions);

test("ranges multiply out, the sector changing fastest", () => {
  const places = actions("READ unit=1 track=4-3 sector=1,7 # read track=9 sector=9");
  expect(places.map(({ unit, track, sector }) => `${unit}/${track}/${sector}`)).toEqual([
    "1/4/1",
    "1/4/7",
    "1/3/1",
    "1/3/7",
  ]);
});

test("quotes keep spaces, semicolons and hashes", () => {
  const [write, wait] = actions('write track=0 sector=1 size=10 fill=2E text="a; #\\"\\n";wait 2.5 s\r\n');
  expect(new TextDecoder().decode(write.bytes)).toBe('a; #"\n....');
  expect(wait).toEqual({ kind: "wait", durationNs: 2.5e9 });
});

test("content runs on through the sectors only if one cannot hold it", () => {
  const bytes = (size) =>
    actions(`write track=0 sector=1-2 size=${size} file=x`).map((each) => each.bytes.join(""));
  expect(bytes(4)).toEqual(["1234", "5600"]);
  expect(bytes(7)).toEqual(["1234560", "1234560"]);
});

test.each([
  ["raed track=1", '"raed" is no command'],
  ["read track=1", "read needs sector="],
  ["read track=256 sector=1", "a number from 0 to 255"],
  ["seek track=1 track=2", "given twice"],
  ["seek 3", "It takes unit=, track="],
  ["write track=0 sector=1", "needs its bytes"],
  ["write track=0 sector=1 fill=XY", "one byte in hex"],
  ["write track=0 sector=1 size=4 text=12345", "5 bytes do not fit"],
  ['write track=0 sector=1 text="open', "never closed"],
  ["wait 3", "with its unit"],
  ["wear speed=2", "a percentage"],
  ["read unit=0-255 track=0-255 sector=0-255", "Narrow them"],
])("%s is refused with its line", (statement, words) => {
  expect(() => actions(`init\n\n${statement}`)).toThrow(new RegExp(`^s.txt, line 3: .*${words}`));
});
