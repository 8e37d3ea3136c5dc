import { HgError } from "@amalgam/base/errors";
import { replaceFile, statIfExists } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { dirname } from "@amalgam/base/platform/paths";
import { userSettingsFiles } from "@amalgam/base/platform/settings";
import { sharedConfigFolder } from "@amalgam/config/load";
import { systemFiles } from "@amalgam/config/locations";
import { flagName } from "@amalgam/dispatch/options/flag-name";
import { editFile } from "@amalgam/terminal/editor";
import type { ConfigCall } from "./config.ts";

type Which = "edit" | "local" | "global" | "shared" | "nonShared";

const USER_SAMPLE = `# Your settings. 'hg help config' describes them, and 'hg config --check' finds mistakes.
[ui]
# Who you are in your commits, such as: Alice <alice@example.com>
username =

# Friendlier defaults for people, which scripts never see:
# tweakdefaults = yes

[extensions]
# 'hg extensions' lists what there is.
# histedit =
# rebase =
`;

const REPOSITORY_SAMPLE = `# This repository's settings. 'hg help config' describes them.
[paths]
# Where to pull from and push to:
# default = https://example.com/project
`;

const SYSTEM_SAMPLE = "# Settings for everyone on this machine. 'hg help config' describes them.\n";

function candidates({ repo, ui }: ConfigCall, which: Which): string[] {
  if (which === "edit") return userSettingsFiles(ui.env);
  if (which === "global") return systemFiles(ui.env);
  if (!repo) throw new HgError("input", `can't use --${flagName(which)} outside a repository`);
  if (which !== "shared") return [repo.metadata.pathOf(which === "local" ? "hgrc" : "hgrc-not-shared")];
  if (!repo.isShare) throw new HgError("input", "repository is not shared; can't use --shared");
  const folder = sharedConfigFolder(repo.root);
  if (folder) return [`${folder}/hgrc`];
  throw new HgError(
    "input",
    "share safe feature not enabled; unable to edit shared source repository config",
  );
}

export function editSettings(call: ConfigCall, which: Which): void {
  const files = candidates(call, which);
  const existing = files.find((file) => statIfExists(file));
  if (!existing) {
    makeDirectories(dirname(files[0]));
    replaceFile(
      files[0],
      which === "edit" ? USER_SAMPLE : which === "global" ? SYSTEM_SAMPLE : REPOSITORY_SAMPLE,
    );
  }
  editFile(call.ui, call.config, existing ?? files[0], "input");
}
