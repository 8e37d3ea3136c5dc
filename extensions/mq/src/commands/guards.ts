// Guards decide which patches a push skips.
import { defineCommand } from "amalgam-hg";
import { changeQueue } from "../queue/changing.ts";
import { lookUp } from "../queue/names.ts";
import { Queue } from "../queue/queue.ts";
import { checkGuard } from "../queue/series.ts";
import { abort } from "../queue/status.ts";
import { popDownTo } from "../stack/pop.ts";
import { push } from "../stack/push.ts";
import { stateOf } from "./listing.ts";

function showGuardsOf(queue: Queue, name: string): void {
  const { ui } = queue.repo;
  const labelled = queue.series
    .guardsOf(name)
    .map((guard) => ui.label(guard, guard.startsWith("+") ? "qguard.positive" : "qguard.negative"));
  ui.write(name, `qguard.patch qseries.${stateOf(queue, name)}`);
  ui.write(`: ${labelled.join(" ") || ui.label("unguarded", "qguard.unguarded")}\n`);
}

export const qguard = defineCommand({
  name: "qguard",
  summary: "show or set a patch's guards",
  usage: "[-l] [-n] [PATCH] [-- [+GUARD]... [-GUARD]...]",
  description: `A patch with guards such as +stable is pushed only if qselect has selected one of them. One with -stable is
skipped if that is selected. Put -- before a guard that starts with a dash.`,
  options: {
    list: { short: "l", type: "boolean", help: "show the guards of every patch" },
    none: { short: "n", type: "boolean", help: "remove the patch's guards" },
  },
  run(call) {
    const { repo, options, args } = call;
    const queue = new Queue(repo);
    if (options.list) {
      if (args.length > 0 || options.none) abort("cannot mix -l/--list with options or arguments");
      for (const name of queue.series.names) showGuardsOf(queue, name);
      return;
    }
    const isNamed = args.length > 0 && !/^[-+]/.test(args[0]);
    const name = isNamed ? args[0] : (queue.top?.name ?? abort("no patches applied"));
    const guards = args.slice(isNamed ? 1 : 0);
    if (guards.length === 0 && !options.none) return showGuardsOf(queue, lookUp(queue, name));
    if (!queue.series.has(name)) abort(`no patch named ${name}`);
    return changeQueue(call, (locked) => {
      locked.series.setGuards(name, guards);
      locked.transaction("qguard", () => {});
    });
  },
});

function showGuardsInSeries({ series, repo: { ui } }: Queue): void {
  const perPatch = series.names.map((name) => series.guardsOf(name));
  const all = perPatch.flat();
  const unguarded = perPatch.filter((guards) => guards.length === 0).length;
  const counts = [...new Set(all)].map((guard) => ({
    guard,
    count: all.filter((each) => each === guard).length,
  }));
  if (ui.verbose && unguarded > 0) counts.push({ guard: "NONE", count: unguarded });
  counts.sort(
    ({ guard: left }, { guard: right }) =>
      Number(left.slice(1) > right.slice(1)) - Number(left.slice(1) < right.slice(1)),
  );
  ui.note(counts.length > 0 ? "guards in series file:\n" : "no guards in series file\n");
  for (const { guard, count } of counts)
    ui.write(`${ui.verbose ? `${String(count).padStart(2)}  ` : ""}${guard}\n`);
}

function showSelected({ selected, repo: { ui } }: Queue): void {
  if (selected.length === 0) ui.write("no active guards\n");
  else ui.note("active guards:\n");
  for (const guard of selected) ui.write(`${guard}\n`);
}

function select(queue: Queue, guards: readonly string[], reportsCounts: boolean): void {
  const { ui } = queue.repo;
  const count = () => [
    queue.pushable().length,
    queue.applied.filter(({ name }) => queue.obstacleTo(name)).length,
  ];
  const before = count();
  guards.forEach(checkGuard);
  queue.transaction("qselect", () => {
    queue.selected = [...new Set(guards)].sort();
  });
  if (guards.length === 0) ui.status("guards deactivated\n");
  const after = count();
  for (const [index, kind] of ["unguarded, unapplied", "guarded, applied"].entries()) {
    if (reportsCounts && before[index] !== after[index])
      ui.status(`number of ${kind} patches has changed from ${before[index]} to ${after[index]}\n`);
  }
}

export const qselect = defineCommand({
  name: "qselect",
  summary: "show or set the selected guards",
  usage: "[OPTION]... [GUARD]...",
  description: "Patches that are applied stay so, unless you give --pop or --reapply.",
  options: {
    none: { short: "n", type: "boolean", help: "select no guard" },
    series: { short: "s", type: "boolean", help: "list the guards that patches have" },
    pop: { type: "boolean", help: "pop until no guarded patch is applied" },
    reapply: { type: "boolean", help: "pop like that, then push back to the former top" },
  },
  run(call) {
    const { repo, ui, options, args } = call;
    const [selects, pops] = [args.length > 0 || options.none, options.pop || options.reapply];
    if (!selects) (options.series ? showGuardsInSeries : showSelected)(new Queue(repo));
    if (!selects && !pops) return;
    return changeQueue(call, (queue) => {
      if (selects) select(queue, args, !pops);
      const { top } = queue;
      const firstGuarded = queue.applied.findIndex(({ name }) => queue.obstacleTo(name));
      if (!pops || firstGuarded < 0) return;
      ui.status("popping guarded patches\n");
      popDownTo(queue, firstGuarded);
      if (!options.reapply) return;
      ui.status("reapplying unguarded patches\n");
      push(queue, top?.name);
    });
  },
});
