import { HgError } from "@amalgam/base/errors";
import { statIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { hidePassword, isLocal, localPath, parseUrl } from "@amalgam/config/url";
import { locateBundle, openBundleRepository } from "../bundle-repository.ts";
import type { Peer, PeerContext } from "../peer.ts";
import { LocalPeer } from "./local-peer.ts";

async function openLocalPeer(context: PeerContext, location: string): Promise<Peer> {
  const bundle = locateBundle(location, context.config);
  if (bundle) return new LocalPeer(openBundleRepository(bundle, context, context.requirements), bundle.url);
  const path = resolve(context.ui.cwd, localPath(location));
  if (statIfExists(path)?.isDirectory() === false)
    throw new HgError("abort", `Not a directory: '${path}/.hg'`);
  const opened = await context.openRepository(localPath(location));
  if (context.remoteHidden) opened.repo.visibility.serve("served.hidden");
  return new LocalPeer(opened.repo, `file:${opened.repo.root}`, () => opened.close());
}

async function openHttpPeer(context: PeerContext, location: string): Promise<Peer> {
  const [{ HttpTransport, NotAServerError }, { WirePeer }, { openStaticPeer }] = await Promise.all([
    import("../http/transport.ts"),
    import("../wire/wire-peer.ts"),
    import("./static-peer.ts"),
  ]);
  if (location.startsWith("static-")) return openStaticPeer(context, location);
  try {
    return new WirePeer(context.ui, await HttpTransport.connect(context, location));
  } catch (error) {
    if (!(error instanceof NotAServerError)) throw error;
    const peer = await openStaticPeer(context, `static-${location}`).catch(() => Promise.reject(error));
    context.ui.note("(falling back to static-http)\n");
    return peer;
  }
}

/** Connects to a location, which has no `#fragment`. The caller closes the peer. */
export async function openPeer(context: PeerContext, written: string): Promise<Peer> {
  const location = context.peers?.expand(written) ?? written;
  const foreign = await context.peers?.openForeign(context, location, written);
  if (foreign) return foreign;
  const { scheme } = parseUrl(location);
  if (scheme && /^(static-)?https?$/.test(scheme)) return openHttpPeer(context, location);
  if (scheme === "ssh") {
    const [{ SshTransport }, { WirePeer }] = await Promise.all([
      import("../ssh/transport.ts"),
      import("../wire/wire-peer.ts"),
    ]);
    return new WirePeer(context.ui, await SshTransport.connect(context, location));
  }
  if (isLocal(location) || !location.includes("://")) return openLocalPeer(context, location);
  throw new HgError("abort", `repository ${hidePassword(location)} not found`);
}

export function isRemote(location: string): boolean {
  return /^(ssh|(static-)?https?):/.test(location);
}

/** Makes an empty repository on another machine, which only ssh can. */
export async function createRemoteRepository(context: PeerContext, location: string): Promise<void> {
  const { scheme = "" } = parseUrl(location);
  if (scheme !== "ssh")
    throw new HgError("abort", `cannot create new ${scheme.replace(/s$/, "")} repository`);
  const { createSshRepository } = await import("../ssh/command.ts");
  createSshRepository(context, location);
}

export async function withPeer<Result>(
  context: PeerContext,
  location: string,
  use: (peer: Peer) => Promise<Result>,
): Promise<Result> {
  const peer = await openPeer(context, location);
  try {
    return await use(peer);
  } finally {
    await peer.close();
  }
}
