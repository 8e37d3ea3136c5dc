import { currentDate, type HgDate, parseDate } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

export interface AuthorshipOptions {
  readonly user?: string;
  readonly date?: string;
  readonly currentuser?: boolean;
  readonly currentdate?: boolean;
}

export interface Authorship {
  /** In stored form. */
  readonly user?: string;
  readonly date?: HgDate;
}

/** The configured committer, in stored form. */
export function defaultUser({ ui }: RepositoryStorage): string {
  return ui.encoding.fromLocal(ui.username());
}

/** Now, unless `devel.default-date` fixes the date. */
export function defaultDate({ ui, config }: RepositoryStorage): HgDate {
  const fixed = config.string("devel", "default-date");
  return fixed ? parseDate(fixed, ui.env) : currentDate(ui.env);
}

/** What `--user`, `--date`, `--currentuser` and `--currentdate` ask for. */
export function authorshipFromOptions(repo: RepositoryStorage, options: AuthorshipOptions): Authorship {
  for (const name of ["date", "user"] as const) {
    if (options[name] && options[`current${name}`]) {
      throw new HgError("input", `cannot specify both --${name} and --current${name}`);
    }
  }
  const { ui } = repo;
  const user = options.currentuser ? ui.username() : options.user;
  const date = options.date ? parseDate(options.date, ui.env) : undefined;
  return {
    user: user ? ui.encoding.fromLocal(user) : undefined,
    date: options.currentdate ? defaultDate(repo) : date,
  };
}
