// The installed GnuPG. What is signed is a changeset's hash in hexadecimal, and a line feed.
import { HgError, type Invocation, platform, toBytes, toText } from "amalgam-hg";

export interface Verdict {
  /** As GnuPG names it on its status lines. */
  readonly status: "GOODSIG" | "EXPSIG" | "EXPKEYSIG" | "REVKEYSIG" | "BADSIG" | "ERRSIG";
  readonly keyId: string;
  readonly user: string;
  /** That of the primary key, if the signature fits. */
  fingerprint?: string;
}

const VERDICT = /^\[GNUPG:\] (GOODSIG|EXPSIG|EXPKEYSIG|REVKEYSIG|BADSIG|ERRSIG) (\S+) ?(.*)/;
const NOT_FOUND = 127;

async function gpg({ ui, config }: Invocation, words: readonly string[], id: string) {
  const command = [config.string("gpg", "cmd"), ...words.map(platform.shell.quote)].join(" ");
  const result = await platform.shell.pipe(command, ui, toBytes(`${id}\n`));
  if (result.exitCode === NOT_FOUND)
    throw new HgError("abort", `cannot run GnuPG: ${toText(result.errors).trim()}`, {
      hint: "install it, or set gpg.cmd",
    });
  return result;
}

/** Gives the signature in base 64. */
export async function sign(call: Invocation, id: string, key: string | undefined): Promise<string> {
  const words = ["--detach-sign", "--output", "-", ...(key ? ["--local-user", key] : [])];
  const { exitCode, output, errors } = await gpg(call, words, id);
  call.ui.warn(toText(errors));
  if (exitCode !== 0 || output.length === 0) throw new HgError("abort", "error while signing");
  return Buffer.from(output).toString("base64");
}

export async function verify(call: Invocation, id: string, signature: string): Promise<Verdict[]> {
  const folder = platform.files.makeTemporaryFolder("hg-gpg-", call.ui.env);
  try {
    const file = platform.paths.join(folder, "changeset.sig");
    platform.files.write(file, Buffer.from(signature, "base64"));
    // The log stays on the other stream, since it quotes text that the signer chose.
    const { output } = await gpg(call, ["--status-fd", "1", "--verify", file, "-"], id);
    const verdicts: Verdict[] = [];
    for (const line of toText(output).split(/\r?\n/)) {
      const [, status, keyId, user] = VERDICT.exec(line) ?? [];
      const last = verdicts.at(-1);
      if (status) verdicts.push({ status: status as Verdict["status"], keyId, user });
      else if (last && line.startsWith("[GNUPG:] VALIDSIG ")) last.fingerprint = line.split(" ")[11];
    }
    return verdicts;
  } finally {
    platform.files.remove(folder);
  }
}
