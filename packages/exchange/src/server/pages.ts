// What the server and the web interface, which is in a later layer, know of each other.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Config } from "@amalgam/config/config";
import type { Visit } from "./http-protocol.ts";

/** A line of `[paths]` or `[collections]`. */
export interface Mount {
  /** The URL path, with no slash at either end. */
  readonly name: string;
  readonly folder: string;
  /** The folder itself, the repositories under it, or those and the ones inside their working copies. */
  readonly reach: "one" | "below" | "nested";
  /** Whether the versioned patch queues of the repositories under the folder count too. */
  readonly hasQueues?: boolean;
}

export interface Publication {
  /** The server's own settings. */
  readonly config: Config;
  /** The URL path above everything, with no slash at either end. */
  readonly prefix: string;
  /** Undefined when one repository is served. */
  readonly mounts: readonly Mount[] | undefined;
}

/** Answers a request that no route has taken. It has a visit if its path leads into a repository. */
export type Pages = (
  request: IncomingMessage,
  response: ServerResponse,
  path: string,
  visit?: Visit,
) => Promise<void>;
