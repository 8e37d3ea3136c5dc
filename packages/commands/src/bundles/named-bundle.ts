import { resolve } from "@amalgam/base/platform/paths";
import { hidePassword, localPath } from "@amalgam/config/url";
import type { Session } from "@amalgam/dispatch/session/session";
import { withBundleFile } from "@amalgam/repo/bundle/apply-file";
import { type Bundle, openBundle } from "@amalgam/store/bundle/container";

/** Opens the bundle at a path or an HTTP URL for the length of `use`. */
export async function withNamedBundle<Result>(
  session: Session,
  name: string,
  use: (bundle: Bundle) => Result,
): Promise<Result> {
  if (/^https?:/.test(name)) {
    const { download } = await import("@amalgam/exchange/http/download");
    return use(openBundle(await download(session, name), hidePassword(name)));
  }
  return withBundleFile(resolve(session.ui.cwd, localPath(name)), name, use);
}
