// Prepared bundles that a server sends as they are, to save the work of making one (`server.pullbundle`).

import { unlessUnreadable } from "@amalgam/base/system-errors";
import { parseBundleSpec } from "@amalgam/repo/bundle/spec";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { ancestorMarks } from "@amalgam/store/revlog/graph";
import { parseBundleManifest } from "../bundle-manifest.ts";
import type { BundleRequest } from "../peer.ts";
import { acceptedEngines } from "../wire/media-types.ts";
import { requestedCommon, requestedHeads } from "./bundle-for.ts";

function isReadable(
  specification: string | undefined,
  request: BundleRequest,
  features: readonly string[],
): boolean {
  if (specification === undefined) return true;
  const spec = unlessUnreadable(() => parseBundleSpec(specification));
  if (!spec || !acceptedEngines(features).includes(spec.engine)) return false;
  // A copy of the store's files is of use only to a client that has asked for one.
  return spec.format !== "packed1" && spec.parameters.has("stream") === Boolean(request.stream);
}

/** The path of the first listed bundle that the client can apply, and that brings it something it asked for. */
export function findPullBundle(
  repo: EvolvingHistory,
  request: BundleRequest,
  features: readonly string[],
): string | undefined {
  const { changelog, metadata } = repo;
  if (!repo.config.boolean("server", "pullbundle") || request.changegroup === false) return undefined;
  // The client must ask again if a bundle has only some of what it wanted, and must expect a bundle of parts.
  if (!features.includes("partial-pull") || !request.capabilities) return undefined;
  const has = ancestorMarks(changelog, requestedCommon(repo, request));
  const wants = ancestorMarks(changelog, requestedHeads(repo, request));
  const found = parseBundleManifest(metadata.readTextIfExists("pullbundles.manifest") ?? "").find(
    ({ url, attributes }) => {
      if (!isReadable(attributes.get("BUNDLESPEC"), request, features)) return false;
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
