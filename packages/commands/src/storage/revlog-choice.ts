// The options by which the debugging commands name a revlog.

import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { modulePolicyOf } from "@amalgam/base/module-policy";
import { NULL_REV } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { statIfExists } from "@amalgam/base/platform/files";
import { basename, dirname, resolve } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { StoreFiles } from "@amalgam/store/layout/store-files";
import { RevlogContext } from "@amalgam/store/revlog/context";
import { Revlog } from "@amalgam/store/revlog/revlog";
import { revlogSettings } from "@amalgam/store/revlog/settings";
import type { BuiltinCall } from "../definition/define.ts";

export const revlogOptions = {
  changelog: { short: "c", type: "boolean", help: "use the changelog" },
  manifest: { short: "m", type: "boolean", help: "use the manifest" },
  dir: { type: "string", advanced: true, help: "use a folder's tree manifest " },
} as const satisfies OptionTable;

type RevlogCall = Pick<BuiltinCall<typeof revlogOptions, "optional">, "repo" | "ui" | "config" | "options">;

/** A revlog by the path of its index, wherever that is. */
export function openRevlogFile({ ui, config }: { ui: Ui; config: Config }, file: string): Revlog {
  const path = resolve(ui.cwd, file);
  if (!path.endsWith(".i") || !statIfExists(path)?.isFile())
    throw new HgError("input", `revlog '${file}' not found`);
  const files = new StoreFiles(new Directory(dirname(path)), "basic");
  const context = new RevlogContext(files, revlogSettings(new Set(), config), modulePolicyOf(ui.env));
  return new Revlog(context, basename(path, ".i"), { kind: "file" });
}

/** @param file A tracked file's path from the root, or else the path of an index. */
export function chosenRevlog(call: RevlogCall, file: string | undefined): Revlog {
  const { repo, options } = call;
  if (options.changelog && options.manifest) {
    throw new HgError("input", "cannot specify --changelog and --manifest at the same time");
  }
  if (options.changelog && options.dir)
    throw new HgError("input", "cannot specify --changelog and --dir at the same time");
  if (options.changelog || options.manifest || options.dir) {
    if (file) throw new HgError("input", "cannot specify filename with --changelog or --manifest");
    if (!repo)
      throw new HgError("input", "cannot specify --changelog or --manifest or --dir without a repository");
    if (options.dir) {
      const { trees } = repo.store.manifests;
      if (!trees) throw new HgError("input", "--dir can only be used on repos with treemanifest enabled");
      return trees.revlog(options.dir.replace(/\/*$/, "/"));
    }
    return options.changelog ? repo.changelog : repo.store.manifests.revlog;
  }
  if (!file) throw new HgError("input", "no revlog given", { hint: "use -c, -m or the name of a file" });
  const filelog = repo?.store.filelog(file);
  return filelog?.length ? filelog : openRevlogFile(call, file);
}

/** A revision by number, counting back from the end if negative, or by a prefix of its id. */
export function revisionIn(revlog: Revlog, symbol: string): number {
  if (/^(0|-?[1-9]\d*)$/.test(symbol)) {
    const rev = Number(symbol) < 0 ? revlog.length + Number(symbol) : Number(symbol);
    if (rev > NULL_REV && rev < revlog.length) return rev;
  }
  const matches = revlog.revsWithPrefix(symbol.toLowerCase());
  if (matches.length === 1) return matches[0];
  throw new HgError("abort", `${matches.length > 1 ? "ambiguous" : "invalid"} revision identifier ${symbol}`);
}

/** One line of a table: each value right-aligned in its width, or left-aligned in a negative one. */
export function tableRow(values: readonly (string | number)[], widths: readonly number[]): string {
  const cells = values.map((value, column) =>
    widths[column] < 0 ? String(value).padEnd(-widths[column]) : String(value).padStart(widths[column]),
  );
  return `${cells.join(" ").trimEnd()}\n`;
}
