import { expect, test } from "vitest";
import { Upd372 } from "../../src/hardware/upd372.js";

/* Ports and masks are spelt as numbers here, so that a slip in the table of registers shows. */

function byteOut(chip: Upd372) {
  let word = 0;
  for (let half = 0; half < 16; half++) word = word * 2 + Number(chip.writeClock());
  chip.write(6, 0x01);
  return word.toString(16);
}

function writing() {
  const chip = new Upd372();
  chip.write(1, 0xb8);
  chip.write(3, 0x70);
  return chip;
}

test("W2 goes out again until it is reloaded, with the clocks of W1", () => {
  const chip = writing();
  expect([byteOut(chip), byteOut(chip)]).toEqual(["aaaa", "aaaa"]);
  chip.write(1, 0x90);
  chip.write(2, 0xfc);
  expect(byteOut(chip)).toBe("f77a");
  chip.write(1, 0x38);
  expect(byteOut(chip)).toBe("f77a");
});

test("CCG presets the CRC for the mark, and CCW writes it: FE 00 01 gives 24 EE", () => {
  const chip = writing();
  const send = (clocks, data, control) => {
    chip.write(1, clocks);
    chip.write(2, data);
    chip.write(3, control);
    return byteOut(chip);
  };
  send(0xb8, 0x55, 0x20);
  const words = [
    send(0x80, 0xfe, 0x22),
    send(0xb8, 0, 0x20),
    send(0, 1, 0x20),
    send(0, 0, 0x21),
    send(0, 0, 0x21),
  ];
  expect(words).toEqual(["f57e", "aaaa", "aaab", "aeba", "fefe"]);
});

test("write enable follows WES and WER at the next byte, and outlasts other commands", () => {
  const chip = writing();
  expect(chip.read(1) & 0x80).toBe(0);
  byteOut(chip);
  chip.write(3, 0x20);
  byteOut(chip);
  chip.write(3, 0x24);
  expect(chip.read(1) & 0x80).toBe(0x80);
  expect(byteOut(chip)).toBe("0");
  expect(chip.outputs.WE).toBe(false);
});

test("IXS holds the start until the index, which also requests", () => {
  const chip = new Upd372();
  chip.write(3, 0x78);
  expect(byteOut(chip)).toBe("0");
  chip.indexPulse();
  expect(chip.read(0)).toBe(0x82);
  expect(byteOut(chip)).toBe("a02a");
});

test("an unanswered request is an overrun", () => {
  const chip = writing();
  for (let half = 0; half < 17; half++) chip.writeClock();
  expect([chip.read(0), chip.read(1)]).toEqual([0x89, 0x90]);
});

test("step and unit bits act only with their strobes, and RST clears them", () => {
  const chip = new Upd372();
  chip.write(4, 0x63);
  chip.write(1, 0x03);
  expect(chip.outputs).toMatchObject({ SID: false, SOS: false, UA: 0, UB: 0 });
  chip.write(4, 0xe6);
  chip.write(1, 0x05);
  chip.write(0, 0x0a);
  Object.assign(chip.inputs, { T00: true, RYB: true });
  chip.timerPulse();
  expect(chip.outputs).toMatchObject({ SID: true, SOS: true, HLD: true, WFR: true, LCT: false });
  expect([chip.read(0), chip.read(1), chip.interruptRequest]).toEqual([0xe4, 0x41, false]);
  chip.write(0, 0x80);
  expect(Object.values(chip.outputs).filter(Boolean)).toEqual([]);
});
