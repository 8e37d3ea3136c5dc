// `.hgsigs` is tracked, and `.hg/localsigs` is not. Each line has a hash, the version 0 and a signature in base 64.
import { HgError, type Invocation, type Repository, toText } from "amalgam-hg";
import { verify } from "./gnupg.ts";

export const TRACKED_FILE = ".hgsigs";
export const LOCAL_FILE = "localsigs";
const VERSION = "0";

export interface Signature {
  /** The file and the line. */
  readonly place: string;
  readonly id: string;
  readonly version: string;
  readonly signature: string;
}

export function signatureLine(id: string, signature: string): string {
  return `${id} ${VERSION} ${signature}\n`;
}

function parse(name: string, contents: Uint8Array | undefined): Signature[] {
  return toText(contents ?? new Uint8Array())
    .split(/\r?\n/)
    .flatMap((line, index) => {
      const [id, version, signature = ""] = line.split(" ");
      return line === "" ? [] : { place: `${name}:${index + 1}`, id, version, signature };
    });
}

/** Those in each newest version of the tracked file, whatever is checked out, and then the local ones. */
export function allSignatures(repo: Repository): Signature[] {
  const newest = repo.query`reverse(filelog(${`path:${TRACKED_FILE}`}))`
    .filter((changeset) => repo.nextChanges(changeset, TRACKED_FILE).length === 0)
    .flatMap((changeset) => changeset.file(TRACKED_FILE) ?? []);
  return [
    ...newest.flatMap((version) => parse(`${TRACKED_FILE}|${version.id?.slice(0, 12)}`, version.read())),
    ...parse(LOCAL_FILE, repo.metadata.read(LOCAL_FILE)),
  ];
}

/** Whose valid signature it is. Anything that is wrong with it is reported. */
export async function signersOf(
  call: Invocation,
  { place, id, version, signature }: Signature,
): Promise<string[]> {
  const { ui, config } = call;
  if (version !== VERSION) throw new HgError("abort", `${place} unknown signature version`);
  return (await verify(call, id, signature)).flatMap(({ status, keyId, user, fingerprint }) => {
    const remarks = {
      GOODSIG: undefined,
      EXPSIG: `Note: Signature has expired (signed by: "${user}")`,
      EXPKEYSIG: `Note: This key has expired (signed by: "${user}")`,
      REVKEYSIG: `Revoked key of "${user}"`,
      BADSIG: `Bad signature from "${user}"`,
      ERRSIG: `Unknown key ID "${keyId}"`,
    };
    if (remarks[status]) ui.write(`${place} ${remarks[status]}\n`);
    if (!["GOODSIG", "EXPSIG", "EXPKEYSIG"].includes(status)) return [];
    const comment = fingerprint && config.string("gpg", fingerprint);
    return comment ? `${user} (${comment})` : user;
  });
}
