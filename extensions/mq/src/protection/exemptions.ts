import type { LazyCommand, Repository } from "amalgam-hg";

export type Manager = "mq" | "strip" | "rebase";

/** Which running command is known to keep a queue in step, so that mq's vetoes let it pass. */
export class Exemptions {
  private readonly managers = new Map<string, Manager | undefined>();

  managerOf({ root }: Repository): Manager | undefined {
    return this.managers.get(root);
  }

  async during<Result>(repo: Repository, manager: Manager, action: () => Result): Promise<Awaited<Result>> {
    const outer = this.managerOf(repo);
    this.managers.set(repo.root, manager);
    try {
      return await action();
    } finally {
      this.managers.set(repo.root, outer);
    }
  }

  /** For one of mq's own commands. */
  grantedTo(lazy: LazyCommand): LazyCommand {
    return {
      ...lazy,
      load: async () => {
        const { default: command } = await lazy.load();
        const run: typeof command.run = (call) =>
          call.repo ? this.during(call.repo, "mq", () => command.run(call)) : command.run(call);
        return { default: { ...command, run } };
      },
    };
  }
}
