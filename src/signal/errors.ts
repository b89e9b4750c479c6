/** Input or arguments that cannot be used. The message names the file, the place and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Shortens text from a file so that it fits in a message. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

/** Runs `work`, and has its complaints name the file or the line that they are about. */
export function at<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}
