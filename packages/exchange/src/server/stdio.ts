// The server's side of ssh: commands on standard input, answers on standard output.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import { splitWords } from "@amalgam/base/strings";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { WireArguments } from "../wire/encoding.ts";
import { SocketReader } from "../wire/socket.ts";
import { Spool } from "../wire/spool.ts";
import { type Answer, answerCommand, type Client, signatureOf } from "./commands.ts";

const MOST_ARGUMENTS = 1000;

function parseLength(text: string | undefined): number {
  if (text === undefined || !/^\d{1,15}\n?$/.test(text))
    throw new HgError("abort", "malformed request from the client");
  return Number(text);
}

async function readArguments(reader: SocketReader, declared: readonly string[]): Promise<WireArguments> {
  const args = new Map<string, string>();
  for (const _ of declared) {
    const [name, size] = splitWords(await reader.readLine());
    if (!declared.includes(name)) throw new HgError("abort", `unexpected parameter '${name ?? ""}'`);
    if (name !== "*") args.set(name, toText(await reader.read(parseLength(size))));
    else if (parseLength(size) > MOST_ARGUMENTS) throw new HgError("abort", "too many parameters");
    for (let count = name === "*" ? parseLength(size) : 0; count > 0; count--) {
      const [key, length] = splitWords(await reader.readLine());
      args.set(key, toText(await reader.read(parseLength(length))));
    }
  }
  return Object.fromEntries(args);
}

/** Pieces that each follow a line with their length, up to an empty one. */
function readBody(reader: SocketReader, folder: string): Promise<Chunks> {
  return Spool.capture(folder, async (spool) => {
    for (
      let length = parseLength(await reader.readLine());
      length > 0;
      length = parseLength(await reader.readLine())
    ) {
      await reader.copy(length, (chunk) => spool.write(chunk));
    }
  });
}

function framed(text: string): Buffer {
  return toBytes(`${toBytes(text).length}\n${text}`);
}

function encodeAnswer(repo: RepositoryStorage, answer: Answer): Chunks {
  switch (answer.kind) {
    case "text":
      return [framed(answer.text)];
    case "result":
      return [framed(""), framed(String(answer.result))];
    case "refusal":
      return [framed(answer.message)];
    case "error":
      repo.ui.warn(`${answer.message}\n-\n`);
      return [Buffer.from("\n")];
    default:
      return regroup(answer.chunks);
  }
}

/**
 * Answers commands until the client stops.
 * @param repo Its `ui` must write to the error stream only, which the client shows to its user.
 */
export async function serveStdio(
  repo: WorkingRepository,
  input: Chunks,
  write: (bytes: Buffer) => void,
): Promise<void> {
  const reader = new SocketReader(input);
  const client: Client = {
    url: `remote:ssh:${splitWords(repo.ui.env.SSH_CLIENT ?? "")[0] ?? ""}`,
    capabilities: new Map([["protocaps", ""]]),
    features: [],
    // Whoever may log in may do whatever the account may.
    authorize() {},
    takeOutput: () => "",
  };
  for (let line = await reader.readLine(); line.length > 1; line = await reader.readLine()) {
    const command = line.slice(0, -1);
    let answer: Answer = { kind: "text", text: "" };
    const signature = signatureOf(repo, command);
    if (signature?.isUpload) {
      const args = await readArguments(reader, signature.arguments);
      write(framed(""));
      answer = answerCommand(repo, command, args, client, await readBody(reader, repo.metadata.path));
    } else if (signature) {
      const args = await readArguments(reader, signature.arguments);
      repo.refresh();
      answer = answerCommand(repo, command, args, client);
    }
    for (const chunk of encodeAnswer(repo, answer)) {
      repo.ui.flush();
      write(chunk);
    }
  }
}
