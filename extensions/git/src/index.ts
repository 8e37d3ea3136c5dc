import { defineExtension } from "amalgam-hg";

/** Debian once installed hg-git as `hgext.git`, and people's hgrc files still say so. */
export default defineExtension({
  name: "git",
  summary: "another name for hggit",
  requires: ["hggit"],
  setup() {},
});
