// `.hg/clonebundles.auto-gen` has a line for each bundle that was made automatically, as Mercurial writes it:
// `DONE-v1 TYPE CHANGESETS TIP-REV TIP-HASH URL NAME`, with the last two percent-encoded. Other lines are Mercurial's
// notes of work under way, and are kept.
import { type Repository, toText } from "amalgam-hg";

const CATALOG = "clonebundles.auto-gen";
const MANIFEST = "clonebundles.manifest";
const DONE = "DONE-v1";

export interface Bundle {
  readonly type: string;
  readonly size: number;
  readonly tipRev: number;
  readonly tip: string;
  readonly url: string;
  readonly name: string;
}

function linesOf({ metadata }: Repository, file: string): string[] {
  return toText(metadata.read(file) ?? new Uint8Array())
    .split("\n")
    .filter((line) => line.trim() !== "");
}

/** One spelling for the types that mean the same. A stream's type also has the formats of the files in it. */
export function kindOf(type: string): string {
  if (/stream|packed1/.test(type)) return type.includes("packed1") ? "none-packed1" : "none-streamv2";
  const [name, ...parameters] = type.split(";");
  const full = name.includes("-") ? name : /^v\d$/.test(name) ? `bzip2-${name}` : `${name}-v2`;
  return [full, ...parameters].join(";");
}

export function readCatalog(repo: Repository): Bundle[] {
  return linesOf(repo, CATALOG).flatMap((line) => {
    const [state, type, size, tipRev, tip, url, name] = line.split(" ");
    if (state !== DONE || name === undefined) return [];
    return {
      type,
      size: Number(size),
      tipRev: Number(tipRev),
      tip,
      url: decodeURIComponent(url),
      name: decodeURIComponent(name),
    };
  });
}

/** The largest of each kind. The others stay for a while, since clients may be downloading them. */
export function advertised(bundles: readonly Bundle[]): Bundle[] {
  const best = new Map<string, Bundle>();
  for (const bundle of bundles.toSorted((left, right) => left.size - right.size))
    best.set(kindOf(bundle.type), bundle);
  return [...best.values()].sort((left, right) => (left.type < right.type ? -1 : 1));
}

/** Writes the manifest too, and keeps in it the lines that the owner has written. */
export function writeCatalog(repo: Repository, bundles: readonly Bundle[]): void {
  const text = (lines: readonly string[]) => lines.map((line) => `${line}\n`).join("");
  const encode = (word: string) => encodeURIComponent(word).replaceAll("%2F", "/");
  const generated = new Set([...readCatalog(repo), ...bundles].map(({ url }) => url));
  const owners = linesOf(repo, MANIFEST).filter((line) => !generated.has(line.split(/\s/)[0]));
  const listed = advertised(bundles).map(({ url, type }) => `${url} BUNDLESPEC=${type}`);
  const done = bundles.map(({ type, size, tipRev, tip, url, name }) =>
    [DONE, type, size, tipRev, tip, encode(url), encode(name)].join(" "),
  );
  repo.metadata.write(MANIFEST, text([...listed, ...owners]));
  repo.metadata.write(
    CATALOG,
    text([...done, ...linesOf(repo, CATALOG).filter((line) => !line.startsWith(DONE))]),
  );
}
