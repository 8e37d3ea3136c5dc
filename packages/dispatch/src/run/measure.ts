// `--time` and `--profile`. Each starts measuring, and gives a function that stops and gives the report.
import type { Profiler } from "node:inspector";

const PROFILE_LINES = 30;

export function startTimer(): () => string {
  const [started, usage] = [Date.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(usage);
    const [real, inUser, inSystem] = [(Date.now() - started) / 1e3, user / 1e6, system / 1e6].map((seconds) =>
      seconds.toFixed(3),
    );
    return `time: real ${real} secs (user ${inUser}+0.000 sys ${inSystem}+0.000)\n`;
  };
}

function describeProfile({ nodes }: Profiler.Profile): string {
  const samples = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of nodes) {
    const name = callFrame.functionName || `(anonymous, line ${callFrame.lineNumber + 1})`;
    if (hitCount > 0) samples.set(name, (samples.get(name) ?? 0) + hitCount);
  }
  const total = [...samples.values()].reduce((sum, count) => sum + count, 0);
  const lines = [...samples]
    .sort(([, left], [, right]) => right - left)
    .slice(0, PROFILE_LINES)
    .map(([name, count]) => `${((100 * count) / total).toFixed(1).padStart(6)}%  ${name}\n`);
  return `${lines.join("")}---\nSample count: ${total}\n`;
}

export function startProfiler(): () => string {
  const { Session }: typeof import("node:inspector") = require("node:inspector");
  const inspector = new Session();
  inspector.connect();
  inspector.post("Profiler.enable");
  inspector.post("Profiler.start");
  return () => {
    let report = "";
    // An inspector on its own thread answers before `post` returns.
    inspector.post("Profiler.stop", (error, result) => {
      report = error ? `${error.message}\n` : describeProfile(result.profile);
    });
    inspector.disconnect();
    return report;
  };
}
