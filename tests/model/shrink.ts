// Takes steps, troubles and settings out of a failure for as long as it still fails in the same way.
import type { Programs } from "./programs.ts";
import { type Failure, replay, type Scenario } from "./scenario.ts";

const MOST_REPLAYS = 70;

export async function shrink(programs: Programs, failure: Failure): Promise<Failure> {
  let [best, replays] = [failure, 0];
  const attempt = async (changed: Partial<Scenario>) => {
    const scenario = { ...best.scenario, ...changed };
    if (JSON.stringify(scenario) === JSON.stringify(best.scenario) || replays++ >= MOST_REPLAYS) return;
    const found = await replay(programs, scenario);
    if (found?.kind === failure.kind) best = found;
  };
  for (const size of [4, 2, 1, 1]) {
    for (let end = best.scenario.steps.length - 1; end > 0; end -= size) {
      const { steps } = best.scenario;
      if (end < steps.length)
        await attempt({ steps: [...steps.slice(0, Math.max(0, end - size)), ...steps.slice(end)] });
    }
  }
  replays = 0;
  for (const { number } of best.scenario.steps) {
    for (const extra of ["by", "trouble", "obstacle", "place"] as const) {
      const steps = best.scenario.steps.map((step) =>
        step.number === number && step[extra] ? { ...step, [extra]: undefined } : step,
      );
      await attempt({ steps });
    }
  }
  for (const plain of [{ evolution: "" }, { dirstateV2: false }, { onDisk: false }] as const) {
    await attempt({ settings: { ...best.scenario.settings, ...plain } });
  }
  return best;
}
