/** Input or arguments that cannot be used. The message names the file, the place and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Shortens text from a file so that it fits in a message. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}
