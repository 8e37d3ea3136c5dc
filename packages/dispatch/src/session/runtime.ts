import type { Config } from "@amalgam/config/config";
import { loadExtensions } from "@amalgam/core/loader/load";
import type { ModuleLoader } from "@amalgam/core/modules/module-loader";
import type { HookThread } from "../thread/hook-thread.ts";
import { Plugins } from "./plugins.ts";
import type { Program } from "./program.ts";
import type { RepositorySession, Request } from "./session.ts";

/** What the sessions of one command line share. Nothing in it outlives the command. */
export class Runtime {
  readonly openSessions = new Set<RepositorySession>();
  private readonly said = new Set<string>();
  /** Called once, before any code from outside the program is loaded. */
  beforeOutsideCode: (() => void) | undefined;
  /** Where asynchronous hooks run, once one has. */
  hookThread: HookThread | undefined;
  /** Undefined until `modules` has been called. */
  loader: ModuleLoader | undefined;

  constructor(
    readonly program: Program,
    readonly request: Request,
    readonly runCommandLine: (request: Request) => Promise<number>,
  ) {}

  /** Whether a warning is new. Each repository that is opened would otherwise repeat it. */
  isNew(warning: string): boolean {
    return this.said.size < this.said.add(warning).size;
  }

  /** The built-in commands, and every extension that the settings enable. */
  async loadPlugins(config: Config, warn: (message: string) => void): Promise<Plugins> {
    const plugins = new Plugins(config, this.program.builtins);
    const sources = { catalog: this.program, modules: () => this.modules() };
    await loadExtensions(plugins, sources, (message) => this.isNew(message) && warn(message));
    return plugins;
  }

  get hasOutsideCode(): boolean {
    return this.loader !== undefined;
  }

  /** The loader of code from outside the program. */
  async modules(): Promise<ModuleLoader> {
    this.request.residence?.loadingOutsideCode();
    const { ModuleLoader } = await import("@amalgam/core/modules/module-loader");
    const provided = await this.program.publicModules();
    if (!this.loader) this.beforeOutsideCode?.();
    this.loader ??= new ModuleLoader(provided, this.request.env);
    return this.loader;
  }

  /** Ends what the command line has started. */
  close(): void {
    for (const { repo } of this.openSessions) repo.close();
    this.hookThread?.close();
  }
}
