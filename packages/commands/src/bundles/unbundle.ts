import { HgError } from "@amalgam/base/errors";
import { applyBundle } from "@amalgam/repo/bundle/apply-file";
import { defineBuiltin } from "../definition/define.ts";
import { adviseAfterIncoming, updateAfterIncoming } from "../remote/after-incoming.ts";
import { withNamedBundle } from "./named-bundle.ts";

export default defineBuiltin({
  summary: "add the changesets of bundle files",
  usage: "[-u] FILE...",
  description: `Applies files that "hg bundle" wrote, or that a strip, rebase or histedit saved as a backup.

Exits with 1 if an update leaves files unresolved.`,
  options: {
    update: { short: "u", type: "boolean", help: "then update the working copy, if anything came" },
  },
  arguments: { min: 1 },
  async run({ repo, session, options, args }) {
    let result = 0;
    await repo.withLocks(async () => {
      for (const name of args) {
        result = await withNamedBundle(session, name, (bundle) => {
          if (bundle.format !== "files") return applyBundle(repo, bundle, "unbundle", `bundle:${name}`);
          throw new HgError("input", 'packed bundles cannot be applied with "hg unbundle"', {
            hint: 'use "hg debugapplystreamclonebundle"',
          });
        });
      }
    });
    if (result === 0) return 0;
    if (options.update) return Number(updateAfterIncoming(repo));
    adviseAfterIncoming(repo, result);
    return 0;
  },
});
