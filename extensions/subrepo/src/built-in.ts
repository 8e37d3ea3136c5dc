import { type Extension, NESTING } from "amalgam-hg";
import { subrepositoriesOf } from "./subrepositories.ts";

export default {
  name: "subrepo",
  setup(host) {
    host.contribute(NESTING, {
      definitions: ".hgsub",
      state: ".hgsubstate",
      open: (repo, context) => subrepositoriesOf(repo, context),
    });
  },
} satisfies Extension;
