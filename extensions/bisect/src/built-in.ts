import type { Extension } from "amalgam-hg";

export default {
  name: "bisect",
  setup(host) {
    host.commands.addLazy({ name: "bisect", load: () => import("./command.ts") });
    host.unfinishedStates.add({
      name: "bisect",
      file: "bisect.state",
      allowCommit: true,
      reportOnly: true,
      resumable: false,
      hint: "use 'hg bisect --reset'",
      statusHint:
        "To mark the changeset good:    hg bisect --good\n" +
        "To mark the changeset bad:     hg bisect --bad\n" +
        "To abort:                      hg bisect --reset",
    });
  },
} satisfies Extension;
