import { HgError } from "@amalgam/base/errors";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

/** The stored names of the bookmarks that `-B` gives, where `.` is the active one. */
export function bookmarkNames({ ui, bookmarks }: WorkingRepository, names: readonly string[]): string[] {
  return names.map((name) => {
    if (name !== ".") return ui.encoding.fromLocal(name);
    if (bookmarks.active === undefined) throw new HgError("input", "no active bookmark");
    return bookmarks.active;
  });
}
