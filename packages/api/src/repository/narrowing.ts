import { followNarrowing, narrowTo, startNarrow } from "@amalgam/repo/repository/narrow";
import { Narrowing as Rules } from "@amalgam/store/layout/narrowing";
import type { Narrowing, NarrowRules } from "../interfaces/partial.ts";
import type { RepositoryContext } from "./context.ts";

function publicRules({ include, exclude, matches }: Rules): NarrowRules {
  return { include: [...include], exclude: [...exclude], matches };
}

export function publicNarrowing(context: RepositoryContext): Narrowing {
  const { repo } = context;
  return {
    get rules() {
      return repo.store.narrowing && publicRules(repo.store.narrowing);
    },
    parse: (given) => publicRules(typeof given === "string" ? Rules.parse(given) : new Rules(given)),
    narrow(patterns) {
      if (repo.store.narrowing && repo.changelog.length > 0)
        return repo.withLocks(() => narrowTo(repo, repo.store.narrowing as Rules, new Rules(patterns)));
      startNarrow(repo, new Rules(patterns));
      return [];
    },
    withServer: async (location, options, use) =>
      (await import("./remote.ts")).withNarrowServer(context, location, options, use),
    updateWorkingCopy: () => followNarrowing(repo),
  };
}
