/* The table of capture formats. A file is known by its content, never by its name. */
import { InputError } from "../signal/errors.js";
import { EdgeBudget } from "../signal/limits.js";
import type { Trace } from "../signal/trace.js";
import { readHead, startsWith } from "./bytes.js";
import { readCsv } from "./csv/read.js";
import { readSigrok } from "./sigrok.js";
import type { Archive, ReadContext, ReadSettings, Recording, Source } from "./source.js";
import { decodeText, textChunks } from "./text.js";
import { isVcd, readVcd } from "./vcd.js";

const HEAD_BYTES = 4096;

interface Head {
  bytes: Uint8Array;
  text: string;
}

interface Format {
  recognises(head: Head): boolean;
  read(source: Source, context: ReadContext): Promise<Recording>;
}

interface ArchiveFormat {
  /** The member that tells this format. */
  member: string;
  read(archive: Archive, context: ReadContext): Promise<Recording>;
}

const ARCHIVE_FORMATS: ArchiveFormat[] = [{ member: "metadata", read: readSigrok }];

/** The first that recognises a file reads it. */
const FORMATS: Format[] = [
  { recognises: ({ bytes }) => startsWith(bytes, "PK\x03\x04"), read: readArchive },
  { recognises: ({ text }) => isVcd(text), read: readVcd },
  { recognises: ({ text }) => !text.includes("\0"), read: readCsv },
];

async function readArchive(source: Source, context: ReadContext): Promise<Recording> {
  const archive = await source.openArchive();
  const format = ARCHIVE_FORMATS.find(({ member }) => archive.memberNames.includes(member));
  if (format) return format.read(archive, context);
  throw new InputError(
    "this ZIP archive is no sigrok or DSView capture. Unpack it, and name the capture inside.",
  );
}

async function readRecording(source: Source, context: ReadContext): Promise<Recording> {
  const bytes = await readHead(source.chunks(), HEAD_BYTES);
  const text = decodeText(await readHead(textChunks(source), HEAD_BYTES));
  if (bytes.length < HEAD_BYTES && text.trim() === "") {
    throw new InputError("the file is empty. Export the capture again.");
  }
  const format = FORMATS.find((candidate) => candidate.recognises({ bytes, text }));
  if (format) return format.read(source, context);
  throw new InputError("this is no capture in a known format. Export it as CSV or VCD.");
}

export async function readTraceFrom(
  source: Source,
  settings: ReadSettings,
  maxEdges?: number,
): Promise<Trace> {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(`${source.name}: ${message}`);
  try {
    const recording = await readRecording(source, { ...settings, budget: new EdgeBudget(maxEdges), warn });
    return { file: source.name, ...recording, warnings };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source.name}: ${error.message}`) : error;
  }
}
