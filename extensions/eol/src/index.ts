import { defineExtension } from "amalgam-hg";
import { checkIncoming } from "./incoming.ts";
import { convertLineEnds } from "./working-copy.ts";

const DESCRIPTION = `Converts line ends between the history and the working copy, as the tracked file .hgeol says:

    [patterns]
    # the first pattern that matches decides
    Makefile = LF
    **.bat = CRLF
    **.jpg = BIN
    ** = native

    [repository]
    # how 'native' files are stored: LF or CRLF
    native = LF

LF and CRLF files are the same in both places, BIN files and files with a NUL byte are never touched, and
native ones are checked out as eol.native says. New rules apply to a file when it is next read or written.

These settings go in an [eol] section, of an hgrc or of .hgeol:

    native                the line end of this working copy: LF (the default) or CRLF
    only-consistent       refuse to commit a file with both kinds, instead of converting it (on by default)
    fix-trailing-newline  add a line end to a last line without one

A server can set eol.check-incoming to 'heads' or 'all', to refuse changesets that break their own .hgeol.
[encode] and [decode] may name the filters to-lf and to-crlf, or cleverencode: and cleverdecode:.`;

export default defineExtension({
  name: "eol",
  summary: "convert line ends as .hgeol says",
  description: DESCRIPTION,
  lastingFiles: ["eol.cache"],
  setup(host) {
    host.configItems.add(
      { section: "eol", name: "native", type: "string", default: "LF" },
      { section: "eol", name: "only-consistent", type: "boolean", default: true },
      { section: "eol", name: "fix-trailing-newline", type: "boolean", default: false },
      { section: "eol", name: "check-incoming", type: "string" },
    );
    // Patches have stored line ends, and are applied to files that may have others.
    for (const command of ["import", "transplant"]) {
      host.wrapCommand(command, (next, call) =>
        call.config.withOverrides(call.config.has("patch", "eol") ? {} : { "patch.eol": "auto" }, () =>
          next(call),
        ),
      );
    }
    host.hooks.repositoryOpened.tap("eol", (repo) => {
      convertLineEnds(repo);
      repo.hooks.eventNamed("pretxnchangegroup").tap("eol", ({ node }) => {
        const scope = repo.config.string("eol", "check-incoming");
        if (scope) checkIncoming(repo, node, scope);
      });
    });
  },
});
