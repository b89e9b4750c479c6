import { InputError } from "../signal/errors.js";

const EXPLANATIONS: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of this path is no folder. Check the path.",
  EISDIR: "this is a folder. Name a file.",
  EACCES: "permission is denied. Check its rights, or choose another place.",
  EPERM: "permission is denied. Check its rights, or choose another place.",
  EROFS: "this place is read-only. Choose another.",
  ENOSPC: "the disk is full. Make room, or choose another place.",
  ENAMETOOLONG: "the name is too long. Choose a shorter one.",
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Turns a refusal by the operating system into a message for the user, and leaves other errors alone. */
export function explain(path: string, error: unknown): unknown {
  if (!(error instanceof Error && "syscall" in error)) return error;
  const code = errorCode(error) ?? "";
  return new InputError(
    `${path}: ${EXPLANATIONS[code] ?? `the system refused it (${code}). Check the path.`}`,
  );
}
