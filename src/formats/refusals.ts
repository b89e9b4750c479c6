import { InputError } from "../signal/errors.js";
import { LIMITS } from "../signal/limits.js";
import type { ReadSettings } from "./source.js";

/** The user's rate, or else the file's. */
export function requireRateHz(settings: ReadSettings, rateInFileHz: number | undefined): number {
  const rateHz = settings.sampleRateHz ?? rateInFileHz;
  if (rateHz !== undefined && rateHz > 0 && Number.isFinite(rateHz)) return rateHz;
  throw new InputError("it holds neither times nor a sample rate. Give the rate, as in --sample-rate 24MHz.");
}

export function requireChannelCount(count: number): void {
  if (count === 0)
    throw new InputError("it holds no channel. Export it again with the probed channels enabled.");
  if (count > LIMITS.channels) {
    throw new InputError(
      `it has more than ${LIMITS.channels} channels, the limit. Export only the drive's lines.`,
    );
  }
}
