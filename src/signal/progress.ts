/** Is told the fraction of the work that is done. */
export type Progress = (fraction: number) => void;

/** For a part of the work that reaches from one fraction of the whole to another. */
export function portion(onProgress: Progress | undefined, from: number, to: number): Progress {
  return (fraction) => onProgress?.(from + fraction * (to - from));
}

/** For one of so many equal parts. */
export function equalPortion(onProgress: Progress | undefined, index: number, count: number): Progress {
  return portion(onProgress, index / count, (index + 1) / count);
}
