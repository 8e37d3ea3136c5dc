import type { ModuleLoader } from "./extensions/module-loader.ts";
import type { Program } from "./program.ts";
import type { RepositorySession, Request } from "./session.ts";

/** What the sessions of one command line share. Nothing in it outlives the command. */
export class Runtime {
  readonly openSessions = new Set<RepositorySession>();
  private readonly said = new Set<string>();
  private loader: ModuleLoader | undefined;

  constructor(
    readonly program: Program,
    readonly request: Request,
    readonly runCommandLine: (request: Request) => Promise<number>,
  ) {}

  /** Whether a warning is new. Each repository that is opened would otherwise repeat it. */
  isNew(warning: string): boolean {
    return this.said.size < this.said.add(warning).size;
  }

  /** The loader of code from outside the program. */
  async modules(): Promise<ModuleLoader> {
    const { ModuleLoader } = await import("./extensions/module-loader.ts");
    this.loader ??= new ModuleLoader(await this.program.publicModules(), this.request.env);
    return this.loader;
  }
}
