import { HgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { remoteShellQuote, shellQuote } from "@amalgam/base/platform/shell-words";
import { hidePassword, parseUrl } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";

/**
 * The shell command that runs Mercurial on the host of an `ssh://` location.
 * @param serverArguments Its arguments, given the repository's path there.
 */
export function sshCommand(
  context: PeerContext,
  location: string,
  serverArguments: (path: string) => string[],
): string {
  const { user, password, host, port, path } = parseUrl(location, { literal: true });
  if (percentDecode(location).startsWith("ssh://-")) {
    throw new HgError("abort", `potentially unsafe url: '${percentDecode(location)}'`);
  }
  if (!host) throw new HgError("abort", `couldn't parse location ${hidePassword(location)}`);
  if (password !== undefined) throw new HgError("abort", "password in URL not supported");
  const login = user ? `${user}@${host}` : host;
  if (host.startsWith("-") || login.startsWith("-")) {
    throw new HgError("abort", `illegal ssh hostname or username starting with -: ${login}`);
  }
  const { config } = context;
  const program = context.remoteCommand || config.string("ui", "remotecmd", "hg");
  const words = [program, ...serverArguments(path.startsWith("-") ? `./${path}` : path || ".")];
  const sshArguments = [...(port ? ["-p", port] : []), login, words.map(remoteShellQuote).join(" ")];
  return [context.ssh || config.string("ui", "ssh", "ssh"), ...sshArguments.map(shellQuote)].join(" ");
}

export function createSshRepository(context: PeerContext, location: string): void {
  const command = sshCommand(context, location, (path) => ["init", path]);
  context.ui.debug(`running ${command}\n`);
  const env = Object.fromEntries(context.config.items("sshenv"));
  if (context.ui.shell(command, { env }) !== 0) throw new HgError("abort", "could not create remote repo");
}
