// Keywords that do not depend on a changeset.
import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { nativePath } from "@amalgam/base/platform/paths";
import { configuredPaths } from "@amalgam/config/paths";
import { dictionaryOf } from "../values/collections.ts";
import type { Keyword, Table } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { textOf, type Value } from "../values/value.ts";
import { styledText } from "./lists.ts";

/** Only the variables that the user has chosen, since a template's output may be for others. */
function environment({ ui, templater }: Scope): Value {
  const names = templater.config
    .list("experimental", "exportableenviron")
    .filter((name) => ui.env[name] !== undefined);
  const entries = sortedText(new Set(names)).map((key) => [key, ui.env[key] ?? ""] as const);
  const rows = entries.map(([key, value]) => ({ fields: { key, value } }));
  return dictionaryOf(entries, { text: (scope) => styledText(scope, { item: "envvar" }, rows, () => "") });
}

function peerUrls(scope: Scope): Value {
  const paths = configuredPaths(scope.templater);
  const locationsOf = (name: string) => paths.get(name)?.map((path) => path.rawLocation) ?? [];
  return dictionaryOf(
    [...paths.keys()].map((name) => [name, locationsOf(name).join(", ")]),
    {
      bind(key, url) {
        const name = textOf(key, scope);
        return {
          fields: {
            ...paths.get(name)?.[0]?.options,
            name,
            url,
            urls: paths
              .get(name)
              ?.map(({ rawLocation, options }) => new Map(Object.entries({ url: rawLocation, ...options }))),
          },
        };
      },
    },
  );
}

function verbosity({ ui }: Scope): string {
  if (ui.debugging) return "debug";
  return ui.quiet ? "quiet" : ui.verbose ? "verbose" : "";
}

export const SURROUNDING_KEYWORDS: Table<Keyword> = {
  envvars: {
    help: "The variables that experimental.exportableenviron names, each a {key} and a {value}.",
    needs: "nothing",
    value: environment,
  },
  graphwidth: {
    help: "The columns that the graph takes up, or 0 without one.",
    needs: "nothing",
    value: () => 0,
  },
  index: {
    help: "The place of the item in its list, counted from 0.",
    needs: "nothing",
    value() {
      throw new HgError("abort", "can't use index in this context");
    },
  },
  peerurls: {
    help: "The locations in [paths], each a {name} and a {url}.",
    needs: "repository",
    value: peerUrls,
  },
  reporoot: {
    help: "The repository's folder.",
    needs: "repository",
    value: ({ queries }) => nativePath(queries.repo.root),
  },
  termwidth: { help: "The width of the terminal.", needs: "nothing", value: ({ ui }) => ui.columns },
  verbosity: { help: '"quiet", "verbose", "debug" or nothing.', needs: "nothing", value: verbosity },
};
