// Secure connections, checked as `[hostsecurity]` and `web.cacerts` say, before anything is sent over them.

import type { Socket } from "node:net";
import type { ConnectionOptions, SecureContext, SecureVersion, TLSSocket } from "node:tls";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile, readFileIfExists } from "@amalgam/base/platform/files";
import { listDirectory } from "@amalgam/base/platform/folders";
import { CERTIFICATE_FILES } from "@amalgam/base/platform/machine";
import { resolve, splitPathList } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Url } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";
import { findAuthGroup } from "./credentials.ts";
import { addressOf } from "./proxy.ts";

interface Context extends Pick<PeerContext, "config" | "insecure"> {
  readonly ui: Pick<PeerContext["ui"], "env" | "cwd" | "warn" | "password">;
}

const PROTOCOLS: Readonly<Record<string, SecureVersion>> = {
  "tls1.0": "TLSv1",
  "tls1.1": "TLSv1.1",
  "tls1.2": "TLSv1.2",
  "tls1.3": "TLSv1.3",
};

interface Pin {
  readonly algorithm: string;
  readonly digest: string;
  readonly section: "hostsecurity" | "hostfingerprints";
}

function pinsOf({ config }: Context, host: string): Pin[] {
  const normalize = (digest: string) => digest.replaceAll(":", "").toLowerCase();
  const pins = config.list("hostsecurity", `${host}:fingerprints`).map((text): Pin => {
    const [, algorithm, digest] = /^(sha1|sha256|sha512):(.*)$/.exec(text) ?? [];
    if (algorithm) return { algorithm, digest: normalize(digest), section: "hostsecurity" };
    throw new HgError("abort", `invalid fingerprint for ${host}: ${text}`, {
      hint: 'must begin with "sha1:", "sha256:", or "sha512:"',
    });
  });
  for (const digest of config.list("hostfingerprints", host)) {
    pins.push({ algorithm: "sha1", digest: normalize(digest), section: "hostfingerprints" });
  }
  return pins;
}

function minimumVersion({ config }: Context, host: string): SecureVersion | undefined {
  const key = [`${host}:minimumprotocol`, "minimumprotocol"].find((name) => config.has("hostsecurity", name));
  if (key === undefined) return undefined;
  const protocol = config.string("hostsecurity", key, "");
  if (Object.hasOwn(PROTOCOLS, protocol)) return PROTOCOLS[protocol];
  throw new HgError("abort", `unsupported protocol from hostsecurity.${key}: ${protocol}`, {
    hint: "valid protocols: tls1.0 tls1.1 tls1.2 tls1.3",
  });
}

/** Where OpenSSL looks: in one file, and in the files of `SSL_CERT_DIR` that are named after a hash. */
function systemAuthorities({ env, cwd }: Context["ui"]): (Buffer | string)[] {
  const { rootCertificates }: typeof import("node:tls") = require("node:tls");
  const read = (path: string) => unlessUnreadable(() => readFile(resolve(cwd, path)));
  const candidates = [env.SSL_CERT_FILE || [], CERTIFICATE_FILES].flat();
  const bundle = candidates.reduce<Buffer | undefined>((found, path) => found ?? read(path), undefined);
  const hashed = splitPathList(env.SSL_CERT_DIR ?? "")
    .filter(Boolean)
    .flatMap((folder) =>
      (unlessUnreadable(() => listDirectory(resolve(cwd, folder))) ?? [])
        .filter((name) => /^[\da-f]{8}\.\d+$/.test(name))
        .flatMap((name) => read(`${folder}/${name}`) ?? []),
    );
  return [...(bundle ? [bundle] : rootCertificates), ...hashed];
}

function authorities({ ui, config }: Context, host: string): (Buffer | string)[] {
  const ownFile = config.string("hostsecurity", `${host}:verifycertsfile`);
  const file = ownFile || config.string("web", "cacerts");
  if (!file) return systemAuthorities(ui);
  const path = expandPath(file, ui.env);
  const contents = readFileIfExists(resolve(ui.cwd, path));
  if (contents?.includes("-----BEGIN")) return [contents];
  if (contents)
    throw new HgError("abort", `error loading CA file ${path}: no certificate found`, {
      hint: "file is empty or malformed?",
    });
  const missing = ownFile
    ? `path specified by hostsecurity.${host}:verifycertsfile does not exist`
    : "could not find web.cacerts";
  throw new HgError("abort", `${missing}: ${path}`);
}

function clientCertificate(
  context: Context,
  url: Url,
): Pick<ConnectionOptions, "key" | "cert" | "passphrase"> {
  const { ui } = context;
  const group = findAuthGroup(context, url);
  if (!group?.cert) return {};
  const [cert, key] = [group.cert, group.key ?? group.cert].map((file) => {
    if (readFileIfExists(resolve(ui.cwd, file))) return readFile(resolve(ui.cwd, file));
    throw new HgError("abort", `certificate file (${file}) does not exist; cannot connect to ${url.host}`, {
      hint: "restore missing file or fix references in Mercurial config",
    });
  });
  const passphrase = key.includes("ENCRYPTED")
    ? ui.password(`passphrase for ${group.key ?? group.cert}: `)
    : undefined;
  return { cert, key, passphrase };
}

function fingerprint(socket: TLSSocket, algorithm: string): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash(algorithm).update(socket.getPeerCertificate().raw).digest("hex");
}

function shownFingerprint(socket: TLSSocket, algorithm: string): string {
  return fingerprint(socket, algorithm).replace(/..(?!$)/g, "$&:");
}

function checkPins({ ui }: Context, socket: TLSSocket, host: string, pins: readonly Pin[]): void {
  const match = pins.find(({ algorithm, digest }) => fingerprint(socket, algorithm) === digest);
  if (match?.section === "hostfingerprints") {
    ui.warn(
      `(SHA-1 fingerprint for ${host} found in legacy [hostfingerprints] section; if you trust this fingerprint, ` +
        "remove the old SHA-1 fingerprint from [hostfingerprints] and add the following entry to the new " +
        `[hostsecurity] section: ${host}:fingerprints=sha256:${shownFingerprint(socket, "sha256")})\n`,
    );
  }
  if (match) return;
  const { algorithm, section } = pins[pins.length - 1];
  const isLegacy = section === "hostfingerprints";
  const shown = (isLegacy ? "" : `${algorithm}:`) + shownFingerprint(socket, algorithm);
  throw new HgError("security", `certificate for ${host} has unexpected fingerprint ${shown}`, {
    hint: `check ${isLegacy ? "hostfingerprint" : section} configuration`,
  });
}

function checkAuthority(socket: TLSSocket, host: string): void {
  if (socket.authorized) return;
  const reason = String(socket.authorizationError);
  if (reason !== "ERR_TLS_CERT_ALTNAME_INVALID") {
    throw new HgError(
      "remote",
      `error: certificate verify failed: ${reason.toLowerCase().replaceAll("_", " ")}`,
    );
  }
  const { subjectaltname, subject } = socket.getPeerCertificate();
  const names = subjectaltname?.replace(/DNS:|IP Address:/g, "") ?? subject?.CN;
  throw new HgError("security", `${host} certificate error: certificate is for ${names}`, {
    hint:
      `set hostsecurity.${host}:certfingerprints=sha256:${shownFingerprint(socket, "sha256")} config setting ` +
      "or use --insecure to connect insecurely",
  });
}

function createContext(context: Context, url: Url, isPinned: boolean): SecureContext {
  const { createSecureContext }: typeof import("node:tls") = require("node:tls");
  const { config, insecure } = context;
  const { host } = addressOf(url);
  const ciphers =
    config.string("hostsecurity", `${host}:ciphers`) ?? config.string("hostsecurity", "ciphers");
  const options = {
    ...clientCertificate(context, url),
    ca: isPinned || insecure ? [] : authorities(context, host),
    minVersion: insecure ? "TLSv1" : minimumVersion(context, host),
    ciphers,
  };
  try {
    return createSecureContext(options);
  } catch (cause) {
    const { reason = (cause as Error).message } = cause as { reason?: string };
    if (reason.includes("cipher"))
      throw new HgError("abort", "could not set ciphers: No cipher can be selected.", {
        hint: `change cipher string (${ciphers}) in config`,
      });
    const { cert, key = cert } = findAuthGroup(context, url) ?? {};
    if (!cert) throw cause;
    throw new HgError("remote", `error: cannot use the certificate ${cert} with the key ${key}: ${reason}`, {
      cause,
    });
  }
}

/**
 * How to start TLS with a host, and the check of who is at the other end, which must pass before anything is sent.
 *
 * @param known The settings of earlier connections by host and port, so that a passphrase is asked for once.
 */
export function tlsPolicy(
  context: Context,
  url: Url,
  known: Map<string, SecureContext>,
): { readonly options: ConnectionOptions; verify(socket: TLSSocket): void } {
  const { isIP }: typeof import("node:net") = require("node:net");
  const { ui, config, insecure } = context;
  const { host, port } = addressOf(url);
  const pins = pinsOf(context, host);
  if (pins.length > 0 && config.string("hostsecurity", `${host}:verifycertsfile`)) {
    ui.warn(
      `(hostsecurity.${host}:verifycertsfile ignored when host fingerprints defined; using host fingerprints for verification)\n`,
    );
  }
  const secureContext = known.get(`${host}:${port}`) ?? createContext(context, url, pins.length > 0);
  known.set(`${host}:${port}`, secureContext);
  // The verdict is read by `verify`, where a pinned fingerprint can take the place of an authority.
  const options = {
    secureContext,
    host,
    servername: isIP(host) ? undefined : host,
    rejectUnauthorized: false,
  };
  function verify(socket: TLSSocket): void {
    if (insecure) {
      ui.warn(
        `warning: connection security to ${host} is disabled per current settings; communication is susceptible to eavesdropping and tampering\n`,
      );
    } else if (pins.length > 0) checkPins(context, socket, host, pins);
    else checkAuthority(socket, host);
  }
  return { options, verify };
}

/** Starts TLS over a connection, by the host's `tlsPolicy`. */
export async function secure(
  context: Context,
  url: Url,
  connect: () => Promise<Socket>,
  known: Map<string, SecureContext>,
): Promise<TLSSocket> {
  const tls: typeof import("node:tls") = require("node:tls");
  const { once }: typeof import("node:events") = require("node:events");
  const { options, verify } = tlsPolicy(context, url, known);
  const socket = tls.connect({ ...options, socket: await connect() });
  try {
    await once(socket, "secureConnect");
    verify(socket);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
