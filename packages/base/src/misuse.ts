import { HgError } from "./errors.ts";

/** A refusal that is the fault of the calling code, and so names the extension which it passes through. */
export abstract class Misuse extends HgError {
  abstract by(extension: string): Misuse;
}
