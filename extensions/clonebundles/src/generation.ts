// Making, publishing and withdrawing bundles. The caller holds the lock for this.
import { HgError, type Invocation, platform, type Repository, toText } from "amalgam-hg";
import { type Bundle, readCatalog, writeCatalog } from "./catalog.ts";
import { findNeeds, SECTION, servedCount } from "./needs.ts";

const { files, paths } = platform;
const INLINE = "peer-bundle-cache://";

function tell({ config, ui }: Repository, text: string): void {
  if (config.boolean("devel", "debug.clonebundles")) ui.write(`clone-bundles: ${text}\n`);
}

function required({ config }: Repository, name: string): string {
  const value = config.string(SECTION, name);
  if (value) return value;
  throw new HgError("config", `${SECTION}.${name} is not set`, {
    hint: `set it, or ${SECTION}.auto-generate.serve-inline`,
  });
}

function run(repo: Repository, command: string, env: Readonly<Record<string, string>>): void {
  const exitCode = repo.ui.shell(command, { env });
  if (exitCode !== 0) throw new HgError("abort", `command returned status ${exitCode}: ${command}`);
}

function inlinePath({ config, metadata }: Repository, name: string): string {
  const folder = paths.resolve(
    paths.dirname(metadata.pathOf("hgrc")),
    config.string("server", "peer-bundle-cache-root") ?? "",
  );
  return paths.join(folder, paths.basename(name));
}

/** Gives the function that publishes a file and tells its URL. Throws at once if a setting is missing. */
function publisherOf(repo: Repository): (path: string, name: string) => string {
  if (repo.config.boolean(SECTION, "auto-generate.serve-inline")) {
    return (path, name) => {
      files.linkOrCopy(path, inlinePath(repo, name));
      return INLINE + name;
    };
  }
  const [command, template] = [required(repo, "upload-command"), required(repo, "url-template")];
  return (path, name) => {
    run(repo, command, { HGCB_BUNDLE_PATH: path, HGCB_BUNDLE_BASENAME: name });
    return template.replaceAll("{basename}", name);
  };
}

export function withdraw(repo: Repository, bundles: readonly Bundle[]): void {
  for (const { url, name } of bundles) {
    const isInline = url.startsWith(INLINE);
    tell(repo, `deleting ${isInline ? "inline " : ""}bundle ${name}`);
    if (isInline) files.remove(inlinePath(repo, name));
    else run(repo, required(repo, "delete-command"), { HGCB_BUNDLE_URL: url, HGCB_BUNDLE_BASENAME: name });
    writeCatalog(
      repo,
      readCatalog(repo).filter((bundle) => bundle.url !== url),
    );
  }
}

async function generate({ repo, ui, runCommand }: Invocation, kind: string): Promise<Bundle> {
  const publish = publisherOf(repo);
  const [size, tip] = [servedCount(repo), repo.changeset("max(not secret())")];
  const name = `full-${kind.replace(/[^\w.-]/g, "_")}-${size}_revs-${tip.shortId}_tip-${Date.now()}_acbr.hg`;
  const path = repo.metadata.pathOf(`tmp-bundles/${name}`);
  const isStream = /stream|packed1/.test(kind);
  const hasSecrets = repo.query`secret()`.length > 0;
  if (isStream && hasSecrets) throw new HgError("abort", "a stream bundle would give away secret changesets");
  tell(repo, `starting bundle generation: ${kind}`);
  files.makeFolder(paths.dirname(path));
  try {
    const selection = hasSecrets ? ["--base=null", "--rev=heads(not secret())"] : ["--all"];
    await runCommand(
      kind.includes("packed1")
        ? ["debugcreatestreamclonebundle", path]
        : ["bundle", ...selection, `--type=${kind}`, path],
    );
    const type = isStream
      ? toText(await ui.capture(() => runCommand(["debugbundle", "--spec", path]))).trim()
      : kind;
    return { type, size, tipRev: tip.rev, tip: tip.id, url: publish(path, name), name };
  } finally {
    files.remove(path);
  }
}

export async function refresh(invocation: Invocation): Promise<void> {
  const { repo } = invocation;
  const { types, outdated } = findNeeds(repo);
  withdraw(repo, outdated);
  for (const type of types) {
    const bundle = await generate(invocation, type);
    writeCatalog(repo, [...readCatalog(repo), bundle]);
  }
}
