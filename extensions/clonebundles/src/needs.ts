import { HgError, platform, type Repository } from "amalgam-hg";
import { advertised, type Bundle, kindOf, readCatalog } from "./catalog.ts";

export const SECTION = "clone-bundles";
export const REFRESH = "admin::clone-bundles-refresh";

export interface Needs {
  /** The types to make a bundle of. */
  readonly types: readonly string[];
  /** Bundles that a newer one has replaced, or that have what the repository no longer serves. */
  readonly outdated: readonly Bundle[];
}

export function servedCount(repo: Repository): number {
  return repo.query`not secret()`.length;
}

function leastShare({ config }: Repository): number {
  const text = config.string(SECTION, "trigger.below-bundled-ratio") ?? "";
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  throw new HgError("config", `${SECTION}.trigger.below-bundled-ratio is not a valid float ('${text}')`);
}

export function findNeeds(repo: Repository): Needs {
  const { config } = repo;
  const [bundles, count] = [readCatalog(repo), servedCount(repo)];
  const isServed = ({ tipRev, tip }: Bundle) =>
    tipRev < 0 || (repo.find(tip)?.phase ?? "secret") !== "secret";
  const current = advertised(bundles.filter(isServed));
  const isFresh = ({ size }: Bundle) =>
    size >= count ||
    (size >= count * leastShare(repo) && count - size < (config.integer(SECTION, "trigger.revs") ?? 0));
  const kinds = new Set(count > 0 ? config.list(SECTION, "auto-generate.formats").map(kindOf) : []);
  return {
    types: [...kinds].filter(
      (kind) => !current.some((bundle) => kindOf(bundle.type) === kind && isFresh(bundle)),
    ),
    outdated: bundles.filter((bundle) => !current.includes(bundle)),
  };
}

/** The other process reads the hgrc files again, and is told what `--config` has said of this section. */
export function refreshInBackground(repo: Repository): void {
  const { types, outdated } = findNeeds(repo);
  if (types.length + outdated.length === 0) return;
  const settings = repo.config.items(SECTION).map(([name, value]) => `--config=${SECTION}.${name}=${value}`);
  platform.shell.startHgInBackground(
    [REFRESH, `--cwd=${repo.root}`, "--config=extensions.clonebundles=", ...settings],
    repo.ui,
  );
}
