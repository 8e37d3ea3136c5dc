import { HgError, isHgError } from "@amalgam/base/errors";
import { readFile } from "@amalgam/base/platform/files";
import { isAbsolute } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import { hidePassword, localPath } from "@amalgam/config/url";
import { messageFromOptions, saveLastMessage } from "@amalgam/repo/commit/message";
import { authorshipFromOptions } from "@amalgam/repo/history/authorship";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { type ImportOptions, importPatch, preflightImport } from "@amalgam/repo/patch/import";
import { SECRET } from "@amalgam/repo/storage/phase";
import { pathFromUser } from "@amalgam/repo/working-copy/patterns";
import {
  type DescribedPatch,
  decodePatchFile,
  readPatchSeries,
  whyUnreadable,
} from "@amalgam/text/patch/series";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import { authorshipOptions, messageOptions } from "../definition/option-groups.ts";
import { withNamedFile } from "./named-file.ts";

const importOptions = {
  strip: {
    short: "p",
    type: "integer",
    valueName: "NUM",
    default: 1,
    help: "how many leading folders to take off each path",
  },
  base: {
    short: "b",
    type: "string",
    valueName: "PATH",
    advanced: true,
    help: "the folder that holds the patches",
  },
  secret: { type: "boolean", help: "make the new changesets secret" },
  edit: { short: "e", type: "boolean", help: "edit each message" },
  force: { short: "f", type: "boolean", advanced: true, help: "go on despite uncommitted changes" },
  noCommit: { type: "boolean", help: "only change the working copy" },
  bypass: { type: "boolean", help: "commit without touching the working copy" },
  partial: { type: "boolean", help: "commit even if some hunks do not apply" },
  exact: { type: "boolean", help: "make the very changeset that was exported, or fail" },
  prefix: { type: "string", valueName: "DIR", help: "apply the patches inside this folder" },
  importBranch: { type: "boolean", help: "use the branch that a patch names" },
  ...messageOptions,
  ...authorshipOptions,
  similarity: {
    short: "s",
    type: "string",
    valueName: "SIMILARITY",
    help: "treat files that are this alike (0 to 100) as renames",
  },
} as const;

type Call = BuiltinCall<typeof importOptions>;

function settingsFor({ repo, ui, options }: Call): ImportOptions {
  const similarity = Number(options.similarity || 0);
  if (Number.isNaN(similarity)) throw new HgError("input", "similarity must be a number");
  if (similarity < 0 || similarity > 100) throw new HgError("input", "similarity must be between 0 and 100");
  if (similarity && options.bypass) throw new HgError("input", "cannot use --similarity with --bypass");
  const folder = options.prefix ? pathFromUser(repo, options.prefix) : "";
  const throughWorkingCopy = options.noCommit ? "apply" : "commit";
  const { strip, edit, exact, importBranch, partial } = options;
  return {
    strip,
    edit,
    exact,
    importBranch,
    partial,
    ...authorshipFromOptions(repo, options),
    mode: options.bypass ? "bypass" : throughWorkingCopy,
    message: messageFromOptions(ui, options),
    phase: options.secret ? SECRET : undefined,
    prefix: folder && `${folder}/`,
    similarity: similarity / 100,
  };
}

/** One argument, read. Its failure waits for its turn, so that messages come in the order of the arguments. */
type Source = { readonly shown: string } & (
  | { readonly series: DescribedPatch[] }
  | { readonly failure: unknown }
);

async function readContents({ ui, config }: Call, name: string): Promise<Buffer> {
  if (!/^https?:\/\//.test(name)) {
    return withNamedFile(ui, name.startsWith("file:") ? localPath(name) : name, readFile);
  }
  const { download } = await import("@amalgam/exchange/http/download");
  return Buffer.concat([...(await download({ ui, config }, name))]);
}

async function readSource(call: Call, argument: string, isFirst: boolean): Promise<Source> {
  const { ui, options } = call;
  const isInput = argument === "-";
  const location =
    options.base && !isAbsolute(argument) ? `${options.base.replace(/\/$/, "")}/${argument}` : argument;
  const name = isInput ? "stdin" : hidePassword(location);
  const shown = isInput ? "patch from stdin" : name;
  if (isFirst) ui.status(`applying ${shown}\n`);
  try {
    const text = decodePatchFile(isInput ? ui.readInput() : await readContents(call, location), name);
    const series = readPatchSeries(text, ui.encoding);
    if (series.length > 0) return { shown, series };
    throw new HgError("input", `${name}: no diffs found`, { hint: whyUnreadable(text) });
  } catch (failure) {
    if (!isHgError(failure) && !isSystemError(failure)) throw failure;
    return { shown, failure };
  }
}

async function importAll(call: Call, settings: ImportOptions): Promise<number> {
  const { repo, ui } = call;
  const messages: string[] = [];
  let base: Changeset | undefined;
  let exitCode = 0;
  const sources: Source[] = [];
  for (const argument of call.args) sources.push(await readSource(call, argument, sources.length === 0));
  preflightImport(
    repo,
    sources.flatMap((source) => ("series" in source ? source.series : [])),
    settings,
  );
  for (const source of sources) {
    if (source !== sources[0]) ui.status(`applying ${source.shown}\n`);
    if ("failure" in source) throw source.failure;
    for (const patch of source.series) {
      const { changeset, message, hasRejects } = importPatch(repo, patch, settings, base);
      ui.note(changeset ? `created ${changeset.shortId}\n` : "applied to working directory\n");
      if (settings.mode === "bypass") base = changeset;
      if (settings.mode === "apply" && message) messages.push(message);
      if (!hasRejects) continue;
      ui.warn("patch applied partially\n(fix the .rej files and run `hg commit --amend`)\n");
      exitCode = 1;
      break;
    }
  }
  if (messages.length > 0) saveLastMessage(repo, messages.join("\n* * *\n"));
  return exitCode;
}

export default defineBuiltin({
  summary: "apply patches and commit them",
  usage: "[OPTION]... PATCH...",
  description: `Applies each patch to the working copy, which must be clean, and commits it. A PATCH is a file, a URL
or "-" for standard input. It may hold plain, context or git diffs, the output of "hg export", a mail or a whole
mailbox. The user, date and message come from the options, else from an export header, else from the mail.

Hunks are placed where their context fits, overlooking up to patch.fuzz lines of it. Those that fit nowhere are
saved in FILE.rej, and nothing is committed unless --partial is given. patch.eol says how line ends are compared,
and ui.patch names another program to apply patches with.

--exact starts from the parents that the patch names, and fails unless the result has the hash that it names.

Exits with 1 if --partial left some hunks out.`,
  options: importOptions,
  run(call) {
    const { repo, options, args } = call;
    refuseTogether(options, "noCommit", ["bypass", "secret"]);
    refuseTogether(options, "exact", ["edit", "prefix"]);
    if (args.length === 0) throw new HgError("input", "need at least one patch to import");
    const settings = settingsFor(call);
    return repo.withWorkingCopyLock(() => {
      if (!options.bypass) {
        repo.services.checkUnfinished();
        if (options.exact || !options.force) repo.workingCopy.requireClean();
      }
      const work = () => importAll(call, settings);
      return options.noCommit ? repo.workingCopy.restoringOnFailure(work) : repo.transaction("import", work);
    });
  },
});
