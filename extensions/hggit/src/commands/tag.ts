// `hg tag --git`.
import { HgError, type Repository, type WrappedCall } from "amalgam-hg";
import { exportChangesets } from "../conversion/export.ts";
import { isValidRefName, TAGS, writeRefs } from "../git/refs.ts";
import { Mirror } from "../mirror/mirror.ts";

function checkName(repo: Repository, name: string, isTaken: boolean): void {
  const refuse = (problem: string): never => {
    throw new HgError("input", `the name '${repo.ui.toLocal(name)}' ${problem}`);
  };
  if (["tip", ".", "null"].includes(name) || /^-?\d+$/.test(name)) refuse("is reserved");
  if (!isValidRefName(TAGS + name)) refuse("is not a valid git tag");
  if (isTaken) refuse("already exists");
}

export function addGitTags(repo: Repository, { ui, options, args }: WrappedCall): void {
  const other = ["force", "local", "remove", "edit", "message", "date", "user"].find((name) => options[name]);
  if (other) throw new HgError("input", `cannot specify both --git and --${other}`);
  if (typeof options.rev !== "string" || options.rev === "")
    throw new HgError("input", "git tags require an explicit revision", { hint: "please specify -r/--rev" });
  if (args.length === 0) throw new HgError("input", "a tag needs a name");
  const revision = options.rev;
  repo.withLock(() => {
    const mirror = new Mirror(repo);
    const changeset = repo.changeset(revision);
    if (changeset.rev < 0) throw new HgError("input", "cannot tag null revision");
    const names = args.map((name) => ui.fromLocal(name.trim()));
    const taken = new Set([...repo.query`tag()`.flatMap(({ tags }) => tags), ...repo.bookmarks.names()]);
    const refs = mirror.refs(TAGS);
    for (const name of names) checkName(repo, name, taken.has(name) || refs.has(TAGS + name));
    exportChangesets(mirror, [changeset]);
    writeRefs(mirror.git, new Map(names.map((name) => [TAGS + name, mirror.map.commitOf(changeset.id)])));
    mirror.setTags(new Map(names.map((name) => [name, changeset.id])));
  });
}
