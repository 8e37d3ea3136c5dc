import { HgError } from "@amalgam/base/errors";
import { synchronous } from "@amalgam/core/host/blame";
import { hintOf } from "@amalgam/core/host/unfinished-states";
import { rewrite } from "@amalgam/repo/rewrite/rewrite";
import type { Rewriter } from "@amalgam/repo/rewrite/rewriter";
import { StepTracker } from "@amalgam/repo/rewrite/step-tracker";
import type { StateFiles } from "@amalgam/repo/rewrite/types";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type {
  NewPlan,
  Plan,
  PlanCodec,
  PlanDefinition,
  PlanEnding,
  PlanOptions,
  PlanResult,
  PlanRunner,
} from "../interfaces/plan.ts";
import type { Repository } from "../interfaces/repository.ts";
import type { Rewrite } from "../interfaces/rewrite.ts";
import { nameInside } from "../values/metadata.ts";
import { abortByDefault, endingOn, stopByDefault } from "./ending.ts";
import { defaultCodec, requirePlainJson } from "./plan-file.ts";
import { type Engine, StepRunner } from "./steps.ts";

/** A repository, and the public views of it and of its engine. */
export interface PlanContext {
  readonly stored: WorkingRepository;
  readonly repo: Repository;
  rewriteOf(rewriter: Rewriter): Rewrite;
}

class Runner<Step, Data> {
  private readonly codec: PlanCodec<Step, Data>;

  constructor(
    private readonly context: PlanContext,
    private readonly definition: PlanDefinition<Step, Data>,
  ) {
    this.codec = definition.codec ?? defaultCodec(definition.name);
    for (const name of [this.codec.file, ...Object.keys(this.codec.companions ?? {})]) nameInside(name);
  }

  start(given: NewPlan<Step, Data>, options: PlanOptions = {}): PlanResult {
    const { repo, stored } = this.context;
    const plan = this.completed(given);
    if (!this.definition.codec) requirePlainJson(plan);
    repo.requireNoUnfinishedState();
    if (repo.metadata.exists(this.codec.file)) throw inProgress(this.definition.name);
    if (!options.allowDirty && !options.dryRun && !stored.workingCopy.wasFoundClean)
      repo.workingCopy.requireClean();
    return this.onEngine(plan, options, (engine) => new StepRunner(engine, this.definition, plan).start());
  }

  read(): Plan<Step, Data> {
    return this.completed(this.codec.parse(this.savedContents()));
  }

  continue(options: PlanOptions = {}, given?: NewPlan<Step, Data>): PlanResult {
    const saved = this.savedContents();
    const plan = this.completed(given ?? this.codec.parse(saved));
    return this.onEngine(plan, options, (engine) => new StepRunner(engine, this.definition, plan).continue());
  }

  revise(plan: Plan<Step, Data>, { restartsStep = false } = {}): void {
    this.savedContents();
    this.onEngine(plan, {}, ({ rewriter, tracker }) => {
      if (restartsStep) tracker.begin();
      rewriter.pause();
    });
  }

  /** The engine removes the plan's files once `work` is done. Until then they stay as they are. */
  end(work: (ending: PlanEnding<Step, Data>) => void, options: PlanOptions = {}): void {
    const { metadata } = this.context.stored;
    const contents = Buffer.from(this.savedContents());
    const state = this.stateFiles(
      () => contents,
      (name) => metadata.readIfExists(name),
    );
    let plan: Plan<Step, Data> | undefined;
    const read = () => (plan ??= this.read());
    this.run(state, options, (engine) => work(endingOn(engine, read)));
  }

  private savedContents(): Uint8Array {
    const { repo } = this.context;
    return repo.metadata.read(this.codec.file) ?? repo.refuseToContinue(this.definition.name);
  }

  private completed(plan: NewPlan<Step, Data>): Plan<Step, Data> {
    return {
      steps: [...plan.steps],
      cursor: plan.cursor ?? 0,
      data: plan.data as Data,
      origin: plan.origin ?? this.context.repo.workingCopy.parent.id,
      parent: plan.parent,
      created: [...(plan.created ?? [])],
      replacements: [...(plan.replacements ?? [])],
    };
  }

  private stateFiles(
    contents: StateFiles["contents"],
    companion: (name: string) => string | Buffer | undefined,
  ): StateFiles {
    const names = Object.keys(this.codec.companions ?? {});
    const companions = new Map(names.map((name) => [name, () => companion(name)]));
    return { file: this.codec.file, contents, companions };
  }

  private onEngine<Result>(
    plan: Plan<Step, Data>,
    options: PlanOptions,
    body: (engine: Engine) => Result,
  ): Result {
    const { codec } = this;
    let running: Rewriter | undefined;
    const format = () => {
      plan.parent = running?.parent.id;
      return codec.format(plan);
    };
    const state = this.stateFiles(format, (name) => codec.companions?.[name](plan));
    return this.run(state, options, (engine) => {
      running = engine.rewriter;
      return body(engine);
    });
  }

  private run<Result>(state: StateFiles, options: PlanOptions, body: (engine: Engine) => Result): Result {
    const { stored, repo, rewriteOf } = this.context;
    const { singleTransaction, dryRun, allowDirty, onDisk, tool } = options;
    const settings = { singleTransaction, dryRun, allowDirty, onDisk, tool, state, mayAwait: true };
    return rewrite(stored, { ...settings, operation: this.definition.name }, (rewriter) =>
      body({ repo, rewriter, tracker: new StepTracker(stored, rewriter), rewrite: rewriteOf(rewriter) }),
    );
  }
}

/** For a plan whose extension has registered no unfinished state. */
function inProgress(name: string): HgError {
  return new HgError("state", `${name} in progress`, { hint: hintOf({ name, file: "" }) });
}

export function planRunner<Step, Data>(
  context: PlanContext,
  definition: PlanDefinition<Step, Data>,
): PlanRunner<Step, Data> {
  const runner = new Runner(context, definition);
  const { withLock } = context.repo;
  return {
    start: (plan, options) => withLock(() => runner.start(plan, options)),
    read: () => runner.read(),
    continue: (options, plan) => withLock(() => runner.continue(options, plan)),
    revise: (plan, options) => withLock(() => runner.revise(plan, options)),
    abort: () =>
      withLock(() =>
        runner.end(synchronous(definition.abort?.bind(definition) ?? abortByDefault, "abort()")),
      ),
    stop: (options) =>
      withLock(() =>
        runner.end(synchronous(definition.stop?.bind(definition) ?? stopByDefault, "stop()"), options),
      ),
    clear: () => withLock(() => runner.end(() => {})),
  };
}
