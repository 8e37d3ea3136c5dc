import { isHgError } from "./errors.ts";

/** An error from the operating system, as Node reports it. */
export interface SystemError extends Error {
  readonly code: string;
  readonly path?: string;
}

/** The C library's wording, which Mercurial prints and scripts match. Node has its own. */
const REASONS: Readonly<Record<string, string>> = {
  EACCES: "Permission denied",
  EADDRINUSE: "Address already in use",
  EADDRNOTAVAIL: "Cannot assign requested address",
  EAI_AGAIN: "Temporary failure in name resolution",
  EBADF: "Bad file descriptor",
  EBUSY: "Device or resource busy",
  ECONNREFUSED: "Connection refused",
  ECONNRESET: "Connection reset by peer",
  EDQUOT: "Disk quota exceeded",
  EEXIST: "File exists",
  EFBIG: "File too large",
  EHOSTUNREACH: "No route to host",
  EINVAL: "Invalid argument",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  EMFILE: "Too many open files",
  ENAMETOOLONG: "File name too long",
  ENETUNREACH: "Network is unreachable",
  ENOENT: "No such file or directory",
  ENOSPC: "No space left on device",
  ENOTDIR: "Not a directory",
  ENOTEMPTY: "Directory not empty",
  ENOTFOUND: "Name or service not known",
  EPERM: "Operation not permitted",
  EPIPE: "Broken pipe",
  EROFS: "Read-only file system",
  ETIMEDOUT: "Connection timed out",
  EXDEV: "Invalid cross-device link",
};

/** Whether this is a system error, and has one of the codes if any are given. */
export function isSystemError(error: unknown, ...codes: string[]): error is SystemError {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  if (typeof code !== "string" || !/^(E(?!RR_)[A-Z0-9_]+|UNKNOWN)$/.test(code)) return false;
  return codes.length === 0 || codes.includes(code);
}

/** Whether the error says that a path does not exist. */
export function isMissing(error: unknown): boolean {
  return isSystemError(error, "ENOENT", "ENOTDIR");
}

export function reasonOf(error: SystemError): string {
  return REASONS[error.code] ?? error.message;
}

/** Gives undefined where reading fails in an expected way: damage, bad input, or an error of the system. */
export function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isSystemError(error) || isHgError(error)) return undefined;
    throw error;
  }
}
