import type { Phase } from "./changeset.ts";
import type { Config } from "./config.ts";
import type { Repository } from "./repository.ts";
import type { Ui } from "./ui.ts";

type Texts<Names extends string> = Readonly<Record<Names, string>>;
type OfTransaction = Texts<"txnid" | "txnname">;
type OfReceipt = Texts<"source" | "url">;
type OfKey = Texts<"namespace" | "key" | "old" | "new">;

/** What each event tells. A hash that is missing, such as a second parent's, is empty. */
interface EventArguments
  extends Record<"precommit" | "preupdate", Texts<"parent1" | "parent2">>,
    Record<"pretxncommit" | "commit", Texts<"node" | "parent1" | "parent2">>,
    Record<"pretag" | "tag", Texts<"node" | "tag"> & { readonly local: 0 | 1 }>,
    Record<"pretxnchangegroup" | "changegroup", OfReceipt & Texts<"node" | "node_last">>,
    Record<"pretxnopen" | "pretxnclose" | "txnclose" | "txnabort", OfTransaction>,
    Record<`${"pre" | ""}txnclose-bookmark`, OfTransaction & Texts<"bookmark" | "node" | "oldnode">>,
    Record<
      `${"pre" | ""}txnclose-phase`,
      OfTransaction & Texts<"node"> & { readonly phase: Phase; readonly oldphase: Phase | "" }
    >,
    Record<"prepushkey" | "pushkey", OfKey> {
  update: Texts<"parent1" | "parent2"> & { readonly error: number };
  prechangegroup: OfReceipt;
  incoming: OfReceipt & Texts<"node">;
  preoutgoing: Texts<"source">;
  outgoing: Texts<"source" | "node">;
  prelistkeys: Texts<"namespace">;
  listkeys: Texts<"namespace"> & { readonly values: Readonly<Record<string, string>> };
}

interface CommandArguments {
  /** The whole command line. */
  readonly args: string;
  /** What is left of it without the command and the options. */
  readonly pats: readonly string[];
  /** Each of the command's options under Mercurial's name for it, such as `dry_run`. */
  readonly opts: Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;
  /** After the command, its exit code. */
  readonly result?: number;
}

type CommandEvent = `${"pre" | "post" | "fail"}-${string}`;

/** What a `js:` hook is called with. Name the event, as in `HookCall<"pretxncommit">`, to have its `args` typed. */
export interface HookCall<Event extends string = string> {
  /** A command may run outside any. */
  readonly repo: Event extends CommandEvent ? Repository | undefined : Repository;
  readonly ui: Ui;
  readonly config: Config;
  readonly event: Event;
  /** As the hgrc has it, such as `pretxncommit.message`. */
  readonly name: string;
  /** What a shell hook finds in `HG_*` variables, under lowercase names. */
  readonly args: Readonly<Record<string, unknown>> &
    (Event extends keyof EventArguments
      ? EventArguments[Event]
      : Event extends CommandEvent
        ? CommandArguments
        : unknown);
}
