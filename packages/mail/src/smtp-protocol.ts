// What the main thread and the thread that talks to the mail server say to each other.
import type { ErrorKind } from "@amalgam/base/errors";
import type { Environment } from "@amalgam/base/ui";
import type { Envelope } from "./compose.ts";

export interface SmtpServer {
  readonly host: string;
  readonly port: number;
  readonly tls: "none" | "starttls" | "smtps";
  readonly localName: string | undefined;
}

export interface Connect {
  readonly step: "connect";
  readonly server: SmtpServer;
  /** What decides which certificates are accepted, by `section.name`. */
  readonly settings: Readonly<Record<string, string>>;
  readonly insecure: boolean;
  readonly env: Environment;
  readonly cwd: string;
}

export type Request =
  | Connect
  | { readonly step: "login"; readonly user: string; readonly password: string }
  | { readonly step: "send"; readonly envelope: Envelope; readonly message: Uint8Array }
  | { readonly step: "quit" };

export interface Answer {
  readonly warnings: readonly string[];
  readonly error?: { readonly kind: ErrorKind; readonly message: string; readonly hint?: string };
}
