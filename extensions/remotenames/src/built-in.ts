import type { Extension } from "amalgam-hg";

/** Mercurial keeps the record without the extension too, if a setting asks for it. */
export default {
  name: "logexchange",
  lastingFiles: ["logexchange"],
  setup(host) {
    if (!host.config.boolean("experimental", "remotenames")) return;
    host.hooks.repositoryOpened.tap("logexchange", (repo) =>
      repo.hooks.afterExchange.tap("logexchange", async (other) =>
        (await import("./record.ts")).recordNames(repo, other),
      ),
    );
  },
} satisfies Extension;
