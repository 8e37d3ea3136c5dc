import { defineCommand } from "amalgam-hg";

export default defineCommand({
  name: "unshare",
  summary: "give a share its own copy of the history",
  description: "The phases, the obsolescence markers, and any shared bookmarks and settings are copied too.",
  arguments: { max: 0 },
  run: ({ repo }) => repo.unshare(),
});
