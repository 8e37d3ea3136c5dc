import { resolve } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";

/** Hands over the absolute path of a file that the user named. An error about it has the name as it was typed. */
export function withNamedFile<Result>({ cwd }: Ui, name: string, use: (path: string) => Result): Result {
  const path = resolve(cwd, name);
  try {
    return use(path);
  } catch (error) {
    throw isSystemError(error) && error.path === path ? Object.assign(error, { path: name }) : error;
  }
}
