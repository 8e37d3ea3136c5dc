// Prepared bundles that a server sends as they are, to save the work of making one (`server.pullbundle`).

import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { ancestorMarks } from "@amalgam/store/revlog/graph";
import { parseBundleManifest } from "../bundle-manifest.ts";
import type { BundleRequest } from "../peer.ts";
import { requestedCommon, requestedHeads } from "./bundle-for.ts";

/** The path of the first listed bundle that the client can apply, and that brings it something it asked for. */
export function findPullBundle(repo: EvolvingHistory, request: BundleRequest): string | undefined {
  const { changelog, metadata } = repo;
  if (!repo.config.boolean("server", "pullbundle") || request.changegroup === false) return undefined;
  const has = ancestorMarks(changelog, requestedCommon(repo, request));
  const wants = ancestorMarks(changelog, requestedHeads(repo, request));
  const found = parseBundleManifest(metadata.readTextIfExists("pullbundles.manifest") ?? "").find(
    ({ url, attributes }) => {
      const revsOf = (name: string) =>
        attributes
          .get(name)
          ?.split(";")
          .map((id) => changelog.findRev(id.toLowerCase()) ?? Number.NaN);
      const [heads, bases = []] = [revsOf("heads"), revsOf("bases")];
      if (heads && (heads.every((rev) => has[rev]) || !heads.every((rev) => has[rev] || wants[rev])))
        return false;
      return bases.every((rev) => has[rev]) && metadata.exists(url);
    },
  );
  return found && metadata.pathOf(found.url);
}
