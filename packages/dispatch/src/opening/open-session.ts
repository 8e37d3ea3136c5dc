// Opening a repository with its settings, extensions and hooks. Commands that need none never load this.

import { registryOf } from "@amalgam/api/host/languages";
import type { Invocation } from "@amalgam/api/interfaces/commands";
import { NESTING, type NestingProvider } from "@amalgam/api/interfaces/nesting";
import type { Repository } from "@amalgam/api/interfaces/repository";
import { STAND_INS, type StandInProvider } from "@amalgam/api/interfaces/stand-ins";
import type { Unfinished } from "@amalgam/api/repository/context";
import { publicRepository } from "@amalgam/api/repository/repository";
import { HgError } from "@amalgam/base/errors";
import { resolve } from "@amalgam/base/platform/paths";
import { loadUserConfig } from "@amalgam/config/load";
import { UnfinishedStates } from "@amalgam/core/host/unfinished-states";
import type { Fields } from "@amalgam/query/data/fields";
import { matchFileset } from "@amalgam/query/fileset/evaluate";
import { Queries } from "@amalgam/query/queries";
import { openInConfiguredFormat } from "@amalgam/repo/repository/format-changes";
import type { LocalRepository, RepositoryOptions } from "@amalgam/repo/repository/local-repository";
import { encodingOf } from "@amalgam/terminal/locale";
import { Output } from "@amalgam/terminal/output";
import { StreamUi } from "@amalgam/terminal/stream-ui";
import type { ParsedCall } from "../calls/prepare-command.ts";
import { NestedRepositories, type Placement } from "../nested/nested-repositories.ts";
import type { Runtime } from "../session/runtime.ts";
import type { OpenOptions, RepositorySession } from "../session/session.ts";
import { CommandSession, type SessionParts } from "./command-session.ts";
import { ConfiguredHooks } from "./configured-hooks.ts";
import { bundleAt, settingsAt, settingsOfRoot } from "./locate.ts";

/** The bundled extensions without which a working copy's files would be read or written wrongly. */
const CONVERTING = ["eol", "keyword", "largefiles", "lfs"];

class OpenSession extends CommandSession implements RepositorySession {
  override readonly queries: Queries;
  private states: Unfinished | undefined;
  private view: Repository | undefined;
  private inner: NestedRepositories<RepositorySession> | undefined;
  exchangesWith: string | undefined;

  constructor(
    parts: SessionParts,
    override readonly repo: LocalRepository,
    readonly placement: Placement | undefined = undefined,
  ) {
    super(parts);
    const queries = new Queries(
      repo,
      registryOf(parts.plugins.registry.languages, () => this.publicRepo),
    );
    this.queries = queries;
    const provider = this.nestingProvider;
    const standIns = parts.plugins.registry.contributions.get(STAND_INS)?.at(-1) as
      | StandInProvider
      | undefined;
    if (standIns)
      repo.hooks.afterLock.tap(
        "stand-ins",
        (kind) => kind === "workingCopy" && repo.workingCopy.standIns?.afterLock(),
      );
    repo.services = {
      standIns: standIns && { ...standIns, load: () => standIns.open(this.publicRepo) },
      nesting: provider && {
        definitions: provider.definitions,
        state: provider.state,
        load: () => this.nestedBy(provider).nesting,
        treeOf: (entry, revision) => this.nestedBy(provider).treeOf(entry, revision),
      },
      fileset: (expression, tree, cwd) => matchFileset(queries, expression, tree, cwd),
      revs: (revsets) => [...queries.revs(revsets)],
      render: (template, tree, keywords) =>
        queries.render(template, tree, { keywords: keywords as Fields | undefined }),
      summarize: (changeset, command) => queries.summaryLine(changeset, command),
      checkUnfinished: ({ commit, skipMerge } = {}) =>
        this.unfinished.check(
          ({ name, allowCommit }) => (commit && allowCommit) || (skipMerge && name === "merge"),
        ),
    };
  }

  private get nestingProvider(): NestingProvider | undefined {
    return this.plugins.registry.contributions.get(NESTING)?.at(-1) as NestingProvider | undefined;
  }

  private nestedBy(provider: NestingProvider): NestedRepositories<RepositorySession> {
    this.inner ??= new NestedRepositories<RepositorySession>(this, provider);
    return this.inner;
  }

  get nested(): NestedRepositories<RepositorySession> | undefined {
    const provider = this.nestingProvider;
    return provider && this.nestedBy(provider);
  }

  /** It has its own hgrc and hooks. Extensions cannot be loaded from synchronous code, so it has this one's. */
  openInner(root: string, placement: Placement): RepositorySession {
    const { runtime, userConfig, plugins } = this;
    const warn = (message: string) => runtime.isNew(message) && this.ui.warn(message);
    const config = settingsOfRoot(root, userConfig, warn, runtime.program.bundled);
    plugins.addImpliedSettings(config);
    const isEnabledIn = (settings: typeof config, name: string) =>
      [name, `hgext.${name}`].some((key) => settings.string("extensions", key)?.startsWith("!") === false);
    const lacking = CONVERTING.find((name) => isEnabledIn(config, name) && !isEnabledIn(this.config, name));
    if (lacking)
      throw new HgError("abort", `the repository in ${root} needs the ${lacking} extension`, {
        hint: "enable it in the outer repository too",
      });
    const ui = new StreamUi(this.ui.output, config, this.ui.encoding);
    const repo = openInConfiguredFormat(
      root,
      root,
      { ui, config, view: this.repo.view },
      plugins.registry.requirements,
    );
    const session = new OpenSession({ runtime, userConfig, config, plugins, ui }, repo, placement);
    return connect(session, ConfiguredHooks.readNow(session, config));
  }

  get unfinished(): Unfinished {
    this.states ??= new UnfinishedStates(this.plugins.registry.states, this.repo);
    return this.states;
  }

  get commandLine(): readonly string[] {
    return this.request.args;
  }

  lastingFiles(): readonly string[] {
    const { lastingFiles, states } = this.plugins.registry;
    return [...lastingFiles, ...states.map(({ file }) => file)];
  }

  override get publicRepo(): Repository {
    this.view ??= publicRepository(this);
    return this.view;
  }

  override invocation(): Invocation {
    return { ...super.invocation(), repo: this.publicRepo };
  }

  /** Revsets are evaluated synchronously, so those that ask another repository have it asked beforehand. */
  override async run(call: ParsedCall): Promise<number> {
    const queryOptions = Object.keys(call.options).filter((key) => {
      const option = call.options[key];
      return option.type !== "boolean" && /REV|TEMPLATE/.test(option.valueName ?? "");
    });
    const texts = [...call.args, ...queryOptions.flatMap((key) => call.values[key] ?? [])].map(String);
    await this.queries.prepare(texts, () => this.runtime.program.remotes(this));
    return super.run(call);
  }

  async runSummaryHooks(): Promise<void> {
    await this.plugins.registry.signals.summary.promise(this.invocation());
  }

  close(): void {
    this.runtime.openSessions.delete(this);
    this.inner?.close();
    this.repo.close();
    this.ui.output.flush();
  }
}

/** While a lock is held, Ctrl-C waits for a point from which the work can be rolled back. */
function deferInterrupts({ repo, runtime }: OpenSession): void {
  const { streams } = runtime.request;
  if (!streams.holdInterrupts) return;
  const releases: ((() => void) | undefined)[] = [];
  repo.hooks.locking.tap("interrupts", (held) => {
    if (held) releases.push(streams.holdInterrupts?.());
    else for (const release of releases.splice(0)) release?.();
  });
  repo.hooks.transactionOpened.tap("interrupts", (transaction) =>
    transaction.on("validate", "interrupts", () => {
      streams.checkInterrupt?.();
      const { rewritten } = transaction.afterwards;
      if (!rewritten) return;
      // What follows a rewrite, as a patch queue does, is told only once. If the close fails, the unlocking releases.
      let release = streams.holdInterrupts?.({ firmly: true });
      const releaseOnce = () => {
        release?.();
        release = undefined;
      };
      releases.push(releaseOnce);
      transaction.afterwards.rewritten = () => {
        rewritten();
        if (!transaction.afterwards.cleanup) releaseOnce();
      };
    }),
  );
  // A strip sets changesets aside and adds them back, so the only safe way out of one is forwards.
  repo.hooks.beforeStrip.tap("interrupts", () => releases.push(streams.holdInterrupts?.({ firmly: true })));
}

async function repositoryAt(
  location: string,
  options: RepositoryOptions,
  extraRequirements: Iterable<string>,
): Promise<LocalRepository> {
  const bundle = await bundleAt(location, options.config);
  if (bundle)
    return (await import("@amalgam/exchange/bundle-repository")).openBundleRepository(
      bundle,
      options,
      extraRequirements,
    );
  return openInConfiguredFormat(resolve(options.ui.cwd, location), location, options, extraRequirements);
}

/** Opens the repository or bundle at `location`, whose settings and extensions `parts` already has. */
export async function openPrepared(
  parts: SessionParts,
  location: string,
  hidden = false,
): Promise<OpenSession> {
  const { ui, config, plugins, runtime } = parts;
  const session = new OpenSession(
    parts,
    await repositoryAt(
      location,
      { ui, config, view: hidden ? "all" : "visible", retained: runtime.request.residence?.retained },
      plugins.registry.requirements,
    ),
  );
  runtime.openSessions.add(session);
  return connect(session, await ConfiguredHooks.read(session, config));
}

/** Lets `[hooks]` and extensions take part in a repository that has just been opened. */
function connect(session: OpenSession, hooks: ConfiguredHooks): OpenSession {
  const { ui, plugins, runtime } = session;
  runtime.openSessions.add(session);
  deferInterrupts(session);
  ui.output.typedTexts.metadata ??= session.repo.metadata;
  for (const name of hooks.events)
    session.repo.hooks.event.for(name).tap("hgrc", (event) => hooks.run(event));
  if (plugins.registry.signals.repositoryOpened.isUsed())
    plugins.registry.signals.repositoryOpened.call(session.publicRepo);
  return session;
}

/** Opens a repository under the user's settings and its own, and none of another repository's. */
export async function openRepository(
  { runtime, userConfig, ui }: Pick<SessionParts, "runtime" | "userConfig" | "ui">,
  location: string,
  options: OpenOptions,
): Promise<OpenSession> {
  const output = options.streams ? new Output(options.streams) : ui.output;
  const warn = (message: string) => runtime.isNew(message) && output.writeError(message);
  const base = options.fallbacks ? userConfig.copy() : userConfig;
  for (const [section, name, value] of options.fallbacks ?? []) base.addSetting(section, name, value, "");
  const config = (await settingsAt(location, base, warn, runtime.program.bundled)) ?? base.copy();
  config.setAll(options.config ?? {});
  const plugins = await runtime.loadPlugins(config, (message) => output.writeError(message));
  const parts = { runtime, userConfig, config, plugins, ui: new StreamUi(output, config, ui.encoding) };
  return openPrepared(parts, location, options.hidden);
}

/** Opens a repository for a program that uses us as a library. */
export function startSession(
  runtime: Runtime,
  location: string,
  options: OpenOptions,
): Promise<RepositorySession> {
  const { env, cwd, streams } = runtime.request;
  const userConfig = loadUserConfig({ env, cwd });
  userConfig.setAll(options.config ?? {});
  const ui = new StreamUi(new Output(streams), userConfig, encodingOf(userConfig));
  return openRepository({ runtime, userConfig, ui }, location, options);
}
