import type { Config } from "@amalgam/config/config";
import { Registration } from "./registration.ts";

/** What the host needs to know of an extension, whatever the API that it is set up with. */
export interface Plugin<Host> {
  readonly name: string;
  readonly summary?: string;
  readonly description?: string;
  readonly apiVersion?: number;
  readonly requires?: readonly string[];
  readonly after?: readonly string[];
  setup(host: Host): void;
}

/** What became of one name in `[extensions]`. */
export interface ExtensionRecord {
  readonly name: string;
  /** `bundled`, `built-in`, or the file that was loaded or looked for. */
  readonly origin: string;
  readonly summary?: string;
  readonly description?: string;
  readonly version?: string;
  readonly after?: readonly string[];
  /** Why it is not in use. */
  readonly failure?: string;
}

/** The extensions of one set of settings. It knows none of them by name, and a subclass says what they can add. */
export abstract class PluginHost<Host> {
  abstract readonly apiVersion: number;
  readonly extensions: ExtensionRecord[] = [];
  /** Aliases that stand in for the commands of extensions which are now built in. */
  readonly impliedAliases: [name: string, definition: string][] = [];

  constructor(readonly config: Config) {}

  /** Sets an extension up. If that throws, nothing that it registered is kept. */
  install(extension: Plugin<Host>, { name = extension.name, trusted = false } = {}): void {
    const registration = new Registration(name, trusted);
    registration.run(() => extension.setup(this.hostFor(registration)));
  }

  /** What one extension registers with. */
  protected abstract hostFor(registration: Registration): Host;
}
