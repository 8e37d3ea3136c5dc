import { HgError } from "@amalgam/base/errors";
import { refusePromise } from "@amalgam/core/host/blame";
import type { Rewriter } from "@amalgam/repo/rewrite/rewriter";
import type { StepTracker } from "@amalgam/repo/rewrite/step-tracker";
import type { Changeset } from "../interfaces/changeset.ts";
import type { Plan, PlanDefinition, PlanResult, PlanRun, StoppedStep } from "../interfaces/plan.ts";
import type { Repository } from "../interfaces/repository.ts";
import type { Rewrite } from "../interfaces/rewrite.ts";
import { Results } from "./results.ts";

/** The engine at work, from inside and as the plan sees it. */
export interface Engine {
  readonly repo: Repository;
  readonly rewriter: Rewriter;
  readonly tracker: StepTracker;
  readonly rewrite: Rewrite;
}

/** Work that yields whatever the plan's functions give, so that it has to wait only for a promise. */
type Work = Generator<PlanResult, void, undefined>;

function drive(work: Work, from = work.next()): PlanResult {
  for (let next = from; !next.done; next = work.next()) {
    if (next.value instanceof Promise) {
      return next.value.then(
        () => drive(work),
        (error) => drive(work, work.throw(error)),
      );
    }
  }
}

/** One process's run through the steps of a plan. */
export class StepRunner<Step, Data> {
  private stopped: StoppedStep | undefined;
  private readonly results: Results;
  private readonly run: PlanRun<Step, Data>;

  constructor(
    private readonly engine: Engine,
    private readonly definition: PlanDefinition<Step, Data>,
    private readonly plan: Plan<Step, Data>,
  ) {
    const results = new Results(engine.repo, plan);
    const stopped = () => this.stopped;
    this.results = results;
    this.run = {
      repo: engine.repo,
      rewrite: results.watching(engine.rewrite),
      plan,
      get stopped() {
        return stopped();
      },
      record: (replacement) => results.record(replacement),
      successorOf: (changeset) => results.successorOf(changeset),
      pause: (message) => this.pause(message),
    };
  }

  start(): PlanResult {
    return drive(this.runAll());
  }

  continue(): PlanResult {
    const { tracker, rewrite, repo } = this.engine;
    this.stopped = tracker.resume();
    const { parent } = this.plan;
    // The kill may have come between saving the plan and checking out what it had made.
    if (this.stopped === "interrupted" && parent) rewrite.checkout(repo.find(parent) ?? repo.lookup(parent));
    return drive(this.runAll());
  }

  private *runAll(): Work {
    const { definition, plan, run } = this;
    refusePromise(definition.prepare?.(run), "prepare()");
    const progress = this.startProgress();
    try {
      while (plan.cursor < plan.steps.length) {
        const step = plan.steps[plan.cursor];
        const item = definition.progress?.itemOf(step);
        if (item !== undefined) progress?.increment(1, item);
        if (refusePromise(definition.skip?.(step, run), "skip()")) plan.cursor++;
        else yield* this.runStep(step);
      }
    } finally {
      progress?.done();
    }
    if (this.engine.rewriter.options.dryRun) return;
    if (definition.finish) yield definition.finish(run);
    else this.followOrigin();
    this.results.finish(this.engine.rewrite);
  }

  private *runStep(step: Step): Work {
    const { definition, run } = this;
    const { rewriter, tracker } = this.engine;
    if (!(this.stopped && this.isApplied(step))) {
      tracker.begin();
      yield definition.apply(step, run);
      if (tracker.noteConflicts()) {
        const advice = `see 'hg resolve', then 'hg ${definition.name} --continue'`;
        throw new HgError("intervention", `unresolved conflicts (${advice})`);
      }
      tracker.noteApplied();
    }
    yield definition.commit?.(step, run);
    this.stopped = undefined;
    this.plan.cursor++;
    rewriter.checkpoint();
  }

  private isApplied(step: Step): boolean {
    if (this.definition.isApplied)
      return refusePromise(this.definition.isApplied(step, this.run), "isApplied()");
    if (this.stopped === "merged") return true;
    const hint = `the ${this.definition.name} stopped before a step, so these changes are no part of it`;
    this.engine.repo.workingCopy.requireClean({ hint });
    return false;
  }

  private pause(message: string): never {
    const { name } = this.definition;
    this.engine.rewriter.hasWorked = true;
    this.engine.tracker.noteApplied();
    throw new HgError("intervention", message, {
      hint: `use 'hg ${name} --continue' or 'hg ${name} --abort'`,
    });
  }

  private followOrigin(): void {
    const origin: Changeset | undefined = this.engine.repo.find(this.plan.origin);
    const successor = origin && this.results.successorOf(origin);
    if (successor && successor.id !== origin.id) this.engine.rewrite.checkout(successor);
  }

  private startProgress() {
    const { progress } = this.definition;
    if (!progress) return undefined;
    const counted = this.plan.steps
      .slice(this.plan.cursor)
      .filter((step) => progress.itemOf(step) !== undefined);
    return this.engine.repo.ui.progress(progress.topic, { unit: progress.unit, total: counted.length });
  }
}
