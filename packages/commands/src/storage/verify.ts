import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { verifyLinks } from "../nested/links.ts";
import { verifyRepository } from "./verify-repository.ts";

export default defineBuiltin({
  summary: "check the repository for damage",
  description: `Reads the whole history, checks changesets and file revisions against their hashes, and checks that
changesets, manifests and files refer to one another correctly. Manifests are hashed at the ends of their
delta chains; --full hashes every one. Last, the list of tracked files is compared with the working copy's parent.

Exits with 1 if it finds an error.`,
  options: { full: { type: "boolean", advanced: true, help: "build and hash every manifest" } },
  arguments: { max: 0 },
  run({ repo, session, options }) {
    if (repo.isScratch) throw new HgError("abort", "cannot verify bundle or remote repos");
    const exitCode = verifyRepository(repo, options.full);
    if (exitCode === 0) verifyLinks(session);
    return exitCode;
  },
});
