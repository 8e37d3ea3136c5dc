import { type Changeset, HgError, type HookCall, parseConfig, platform, type Repository } from "amalgam-hg";
import { messageOf } from "./message.ts";
import { subscribersOf } from "./subscribers.ts";
import { changesOf, textOf } from "./text.ts";

/** The settings of `notify.config`, by `section.name`. */
function furtherSettings({ config, ui, root }: Repository): Record<string, string> {
  const name = config.string("notify", "config");
  if (!name) return {};
  const path = platform.paths.resolve(
    root,
    name.replace(/^~(?=\/)/, ui.env.HOME ?? ui.env.USERPROFILE ?? "~"),
  );
  if (!platform.files.exists(path)) {
    ui.warn(`notify: ${path} does not exist\n`);
    return {};
  }
  const file = parseConfig(platform.files.read(path), path, (included) => {
    const other = platform.paths.resolve(platform.paths.dirname(path), included);
    return platform.files.exists(other) ? platform.files.read(other) : undefined;
  });
  const items = ["usersubs", "reposubs", "notify"].flatMap((section) =>
    file.items(section).map(([key, value]) => [`${section}.${key}`, value]),
  );
  return Object.fromEntries(items);
}

/** `outgoing` names only the first changeset that leaves. What follows it counts too, unless it cannot leave. */
function changesetsOf(repo: Repository, { event, args }: HookCall): Changeset[] {
  const first = repo.find(String(args.node));
  if (!first) return [];
  if (event === "outgoing") return repo.query`(${first}:tip) - secret()`;
  const last = event === "changegroup" && repo.find(String(args.node_last));
  return last ? repo.query`${first}:${last}` : [first];
}

function tell(repo: Repository, call: HookCall): void {
  const { ui, config, mail } = repo;
  const { source } = call.args;
  const all = config.list("notify", "sources").includes(String(source)) ? changesetsOf(repo, call) : [];
  const changesets = all.filter(({ parents }) => parents.length < 2 || config.boolean("notify", "merge"));
  const subscribers = changesets.length > 0 ? subscribersOf(repo, changesets) : [];
  if (subscribers.length === 0) {
    ui.debug(`notify: no subscribers to these changes from "${source}" in ${repo.root}\n`);
    return;
  }
  if (config.boolean("notify", "reply-to-predecessor") && !config.string("notify", "messageidseed"))
    throw new HgError("config", "notify.reply-to-predecessor used without notify.messageidseed");

  const { headers, body } = textOf(repo, changesets, call.event);
  const showFunction = config.string("notify", "showfunc");
  const changes = config.withOverrides(showFunction ? { "diff.showfunc": showFunction } : {}, () =>
    changesOf(repo, all[0], all[all.length - 1]),
  );
  const message = messageOf(repo, changesets, { headers, body: body + changes }, subscribers);
  if (config.boolean("notify", "test")) {
    const preview = mail.preview(message);
    ui.write(preview);
    if (preview.at(-1) !== "\n".charCodeAt(0)) ui.write("\n");
    return;
  }
  ui.status(`notify: sending ${subscribers.length} subscribers ${changesets.length} changes\n`);
  const mbox = config.string("notify", "mbox");
  mail.send([message], { mbox, append: true });
}

export function notify(call: HookCall): void {
  const { repo } = call;
  if (!repo || call.args.node === undefined)
    throw new HgError("config", `the event ${call.event} names no changeset`);
  repo.config.withOverrides(furtherSettings(repo), () => tell(repo, call));
}
