import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "churn",
  summary: "draw a histogram of who changed how much",
  setup(host) {
    host.commands.addLazy({ name: "churn", load: () => import("./command.ts") });
  },
});
