// A URL scheme, and a wire command with its capability and its client.
import { defineExtension, URL_SCHEMES, type WireCommand } from "amalgam-hg";

const GREET: WireCommand = { name: "greet", arguments: ["name"], answer: ({ args }) => `hello, ${args.name}` };

export default defineExtension({
  name: "greeting",
  apiVersion: 3,
  setup(host) {
    host.contribute(URL_SCHEMES, {
      expand: (location) => (location.startsWith("team://") ? location.replace("team://", "ssh://team/") : undefined),
    });
    host.hooks.repositoryOpened.tap("greeting", ({ hooks }) => {
      hooks.wireCommands.tap("greeting", (commands) => [...commands, GREET]);
      hooks.capabilities.tap("greeting", (names) => [...names, "greet=1"]);
    });
    host.commands.add({
      name: "greet",
      summary: "be greeted by a server",
      arguments: { min: 2, max: 2 },
      run: ({ repo, ui, args: [location, name] }) =>
        repo.withRemote(location, {}, async (remote) => {
          ui.write(`${remote.capabilities.get("greet")}: ${await remote.call("greet", { name })}\n`);
        }),
    });
  },
});
