import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { commandCatalog, isDebugCommand } from "../help/command-catalog.ts";
import { completionScript } from "./scripts.ts";

export default defineBuiltin({
  summary: "print a script that completes commands and options in your shell",
  usage: "bash|zsh|fish",
  description: `The script covers the built-in commands, your aliases and the commands of the extensions that are
enabled. Load it whenever the shell starts, and it stays current:

  source <(hg completion bash)    # in ~/.bashrc
  source <(hg completion zsh)     # in ~/.zshrc, after compinit
  hg completion fish | source     # in ~/.config/fish/config.fish`,
  repository: "none",
  arguments: { min: 1, max: 1 },
  async run({ ui, session, args: [shell] }) {
    const commands = (await commandCatalog(session.plugins)).filter((command) => !isDebugCommand(command));
    const script = completionScript(shell, commands);
    if (script === undefined)
      throw new HgError("input", `unknown shell '${shell}'`, { hint: "use bash, zsh or fish" });
    ui.write(script);
  },
});
