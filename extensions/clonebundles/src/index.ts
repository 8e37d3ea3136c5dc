import { type ConfigItem, defineExtension, HgError, type Repository } from "amalgam-hg";
import { readCatalog } from "./catalog.ts";
import { REFRESH, refreshInBackground, SECTION } from "./needs.ts";

const SETTINGS: readonly ConfigItem[] = [
  {
    section: SECTION,
    name: "auto-generate.formats",
    type: "list",
    help: "The types of bundle to keep, such as zstd-v2.",
  },
  {
    section: SECTION,
    name: "auto-generate.serve-inline",
    type: "boolean",
    help: "The server sends them itself.",
  },
  {
    section: SECTION,
    name: "trigger.below-bundled-ratio",
    type: "string",
    default: "0.95",
    help: "A bundle that has a smaller share of the changesets is made anew.",
  },
  {
    section: SECTION,
    name: "trigger.revs",
    type: "integer",
    default: 1000,
    help: "So is one that lacks this many.",
  },
  {
    section: SECTION,
    name: "upload-command",
    type: "string",
    help: "Publishes $HGCB_BUNDLE_PATH as $HGCB_BUNDLE_BASENAME.",
  },
  {
    section: SECTION,
    name: "url-template",
    type: "string",
    help: "Where clients then find it, with {basename} for its name.",
  },
  { section: SECTION, name: "delete-command", type: "string", help: "Withdraws $HGCB_BUNDLE_URL." },
];

/** The repository's own locks stay free, since making a bundle can take minutes. */
async function alone(
  repo: Repository,
  work: (generation: typeof import("./generation.ts")) => void | Promise<void>,
): Promise<void> {
  const generation = await import("./generation.ts");
  if (!(await repo.tryWithOwnLock("clonebundles.generating", async () => work(generation))))
    throw new HgError("state", "another process is making clone bundles");
}

export default defineExtension({
  name: "clonebundles",
  summary: "seed clones from bundles that were made beforehand",
  description: `A server with this extension points new clones to the bundles that .hg/clonebundles.manifest lists, and then
sends only what those lack. Clients need no extension. Each line has a URL and attributes:

    https://files.example.com/all.hg BUNDLESPEC=zstd-v2
    peer-bundle-cache://all.hg BUNDLESPEC=gzip-v2

The server sends the second kind itself, from .hg/bundle-cache.

To have bundles made and listed for you, set auto-generate.formats in [clone-bundles], and either
auto-generate.serve-inline or the commands that upload and delete. Then run 'hg ${REFRESH}' now and
then, or set auto-generate.on-change to have that done in the background after each change.`,
  lastingFiles: ["clonebundles.auto-gen", "clonebundles.manifest"],
  setup(host) {
    host.configItems.add(...SETTINGS);
    host.commands.add({
      name: REFRESH,
      summary: "make the clone bundles that are due, and delete replaced ones",
      options: {
        background: { type: "boolean", help: "leave the work to another process, and return at once" },
      },
      arguments: { max: 0 },
      run: (call) =>
        call.options.background
          ? refreshInBackground(call.repo)
          : alone(call.repo, ({ refresh }) => refresh(call)),
    });
    host.commands.add({
      name: "admin::clone-bundles-clear",
      summary: "delete all the clone bundles that were made automatically",
      arguments: { max: 0 },
      run: ({ repo }) => alone(repo, ({ withdraw }) => withdraw(repo, readCatalog(repo))),
    });
    host.hooks.repositoryOpened.tap("clonebundles", (repo) => {
      if (repo.config.boolean(SECTION, "auto-generate.on-change"))
        repo.hooks.transactionClosed.tap("clonebundles", () => refreshInBackground(repo));
    });
  },
});
