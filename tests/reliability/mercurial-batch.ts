import { spawnSync } from "node:child_process";
import { MERCURIAL } from "../support/programs.ts";

export interface ServerResult {
  readonly exitCode: number;
  readonly output: string;
}

/** A command in the form that a command server reads. */
export function serverRequest(args: readonly string[]): Buffer {
  const words = Buffer.from(args.join("\0"));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(words.length);
  return Buffer.concat([Buffer.from("runcommand\n"), length, words]);
}

/** The result of each command in a command server's output. */
export function serverResults(stream: Buffer): ServerResult[] {
  const results = [];
  let output = "";
  for (let at = 5 + stream.readUInt32BE(1); at < stream.length; at += 5 + stream.readUInt32BE(at + 1)) {
    const data = stream.subarray(at + 5, at + 5 + stream.readUInt32BE(at + 1));
    if (stream[at] !== "r".charCodeAt(0)) output += data.toString();
    else {
      results.push({ exitCode: data.readInt32BE(), output });
      output = "";
    }
  }
  return results;
}

/** What Mercurial finds wrong with each of the repositories. One process checks them all. */
export function verifyWithMercurial(roots: readonly string[]): string[] {
  const { stdout } = spawnSync(MERCURIAL, ["serve", "--cmdserver", "pipe"], {
    input: Buffer.concat(roots.map((root) => serverRequest(["verify", "--quiet", "--repository", root]))),
    env: { HGRCPATH: "" },
  });
  const results = serverResults(stdout);
  return roots.flatMap((root, index) =>
    results[index]?.exitCode === 0 ? [] : `${root}: ${results[index]?.output}`,
  );
}
