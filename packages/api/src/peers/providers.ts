// The locations that extensions answer for.
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import type { Environment } from "@amalgam/base/ui";
import { configuredPaths } from "@amalgam/config/paths";
import { hidePassword, isLocal } from "@amalgam/config/url";
import type { PeerContext, PeerProviders } from "@amalgam/exchange/peer";
import { FOREIGN_PEERS, type ForeignPeerProvider, URL_SCHEMES, type UrlScheme } from "../interfaces/peers.ts";
import { publicConfig } from "../values/config.ts";
import { publicUi } from "../values/ui.ts";
import type { ViewOf } from "./converting.ts";

const MOST_EXPANSIONS = 20;

/** A scheme that leads to a path may have variables and `~` in it. */
export function expandSchemes(
  contributions: ReadonlyMap<string, readonly unknown[]>,
  location: string,
  env: Environment,
  depth = 0,
): string {
  if (depth > MOST_EXPANSIONS)
    throw new HgError("config", `the scheme of ${hidePassword(location)} is defined by itself`);
  for (const scheme of (contributions.get(URL_SCHEMES) ?? []) as readonly UrlScheme[]) {
    const expanded = scheme.expand(location);
    if (expanded !== undefined) return expandSchemes(contributions, expanded, env, depth + 1);
  }
  return depth > 0 && isLocal(location) ? expandPath(location, env) : location;
}

export function peerProviders(
  contributions: ReadonlyMap<string, readonly unknown[]>,
  { ui, config }: Pick<PeerContext, "config"> & { readonly ui: Parameters<typeof publicUi>[0] },
  viewOf: ViewOf,
): PeerProviders {
  const providers = (contributions.get(FOREIGN_PEERS) ?? []) as readonly ForeignPeerProvider[];
  const providerOf = (location: string) => providers.find((each) => each.recognizes(location, ui.cwd));
  return {
    expand: (location) => expandSchemes(contributions, location, ui.env),
    isForeign: (location) => providerOf(location) !== undefined,
    async openForeign({ ssh, insecure = false, remoteCommand, remoteHidden }, location, written) {
      const provider = providerOf(location);
      if (!provider) return undefined;
      const flag = remoteCommand ? "--remotecmd" : remoteHidden && "--remote-hidden";
      if (flag) throw new HgError("input", `${flag} works only with Mercurial repositories`);
      const paths = configuredPaths({ config, ui: { warn() {} }, peers: this });
      const pathNames = [...paths]
        .filter(([, each]) => each.some((path) => [path.location, path.options.pushurl].includes(written)))
        .map(([name]) => name);
      const options = { ui: publicUi(ui), config: publicConfig(config), pathNames, ssh, insecure };
      const { convertingPeer } = await import("./converting.ts");
      return convertingPeer(await provider.connect(location, options), viewOf);
    },
  };
}
