// A process that plays or shrinks whatever `main.ts` sends it.
import { Programs } from "./programs.ts";
import { type Failure, playSeed } from "./scenario.ts";
import { shrink } from "./shrink.ts";

export type Job = { readonly seed: number } | { readonly shrink: Failure };

export interface Report {
  readonly failure?: Failure;
  readonly counts: readonly (readonly [row: string, outcome: string])[];
}

const starting = Programs.start(process.argv[2]);

process.on("message", async (job: Job) => {
  const programs = await starting;
  const counts: [string, string][] = [];
  const failure =
    "seed" in job
      ? await playSeed(programs, job.seed, (...count) => counts.push(count))
      : await shrink(programs, job.shrink);
  process.send?.({ failure, counts } satisfies Report);
});
process.on("disconnect", async () => (await starting).close());
