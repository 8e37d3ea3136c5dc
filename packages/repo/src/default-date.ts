import { currentDate, type HgDate, parseDate } from "@amalgam/base/dates";
import type { LocalRepository } from "./repository.ts";

/** The date for something that is recorded now. Tests fix it with `devel.default-date`. */
export function defaultDate({ config, ui }: LocalRepository): HgDate {
  const fixed = config.string("devel", "default-date");
  return fixed ? parseDate(fixed, ui.env) : currentDate(ui.env);
}
