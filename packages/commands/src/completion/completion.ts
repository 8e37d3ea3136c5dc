import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { COMPLETION_SCRIPTS } from "./scripts.ts";

export default defineBuiltin({
  summary: "print a script that completes commands, options, names and files in your shell",
  usage: "bash|zsh|fish",
  description: `The script asks hg at each Tab, so it knows your aliases, the extensions of the repository that you are
in, its bookmarks, branches, tags, topics, paths and shelves, and the files that the command can act on:

  source <(hg completion bash)    # in ~/.bashrc
  source <(hg completion zsh)     # in ~/.zshrc, after compinit
  hg completion fish | source     # in ~/.config/fish/config.fish`,
  repository: "none",
  arguments: { min: 1, max: 1 },
  run({ ui, args: [shell] }) {
    const script = COMPLETION_SCRIPTS.get(shell);
    if (script === undefined)
      throw new HgError("input", `unknown shell '${shell}'`, { hint: "use bash, zsh or fish" });
    ui.write(script);
  },
});
