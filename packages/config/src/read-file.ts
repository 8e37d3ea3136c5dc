import { HgError, isHgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile } from "@amalgam/base/platform/files";
import { dirname, isAbsolute, join, normalize, resolve } from "@amalgam/base/platform/paths";
import { fromSavedText } from "@amalgam/base/platform/settings";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import { parseHgrc, type Statement } from "./grammar.ts";

const DEEPEST_INCLUDE = 200;

export interface Surroundings {
  readonly env: Environment;
  readonly cwd: string;
}

export type FileStatement = Statement & {
  readonly file: string;
  /** Set on an include whose file does not exist, which is no error. */
  readonly missing?: boolean;
};

function decode(contents: Uint8Array, file: string): string {
  try {
    return fromSavedText(decodeUserFile(contents, file));
  } catch (error) {
    throw isHgError(error) ? new HgError("config", error.message, { hint: error.hint }) : error;
  }
}

function includedStatements(
  include: FileStatement & { kind: "include" },
  surroundings: Surroundings,
  includers: readonly string[],
): FileStatement[] {
  const expanded = expandPath(include.path, surroundings.env);
  const path = isAbsolute(expanded) ? normalize(expanded) : join(dirname(include.file), expanded);
  const refusal = (reason: string) =>
    new HgError("config", `cannot include ${path} (${reason})`, {
      location: `${include.file}:${include.line}`,
    });
  if (includers.includes(resolve(surroundings.cwd, path))) throw refusal("it includes itself");
  if (includers.length > DEEPEST_INCLUDE)
    throw refusal(`includes are nested more than ${DEEPEST_INCLUDE} deep`);
  try {
    const contents = readFile(resolve(surroundings.cwd, path));
    return [include, ...readStatements(contents, path, surroundings, includers)];
  } catch (error) {
    if (isSystemError(error, "ENOENT")) return [{ ...include, path, missing: true }];
    throw isSystemError(error) ? refusal(reasonOf(error)) : error;
  }
}

/** The statements of a file, with those of each included file after its `%include`. */
export function readStatements(
  contents: Uint8Array,
  file: string,
  surroundings: Surroundings,
  includers: readonly string[] = [],
): FileStatement[] {
  const chain = [...includers, resolve(surroundings.cwd, file)];
  return parseHgrc(decode(contents, file), file).flatMap((statement) =>
    statement.kind === "include"
      ? includedStatements({ ...statement, file }, surroundings, chain)
      : [{ ...statement, file }],
  );
}
