export type * from "@amalgam/repo/history/wire";

/** What `--ssh`, `--remotecmd` and `--insecure` say. */
export interface RemoteOptions {
  readonly ssh?: string;
  readonly remotecmd?: string;
  readonly insecure?: boolean;
}
