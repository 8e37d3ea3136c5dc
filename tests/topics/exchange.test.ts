import { expect } from "vitest";
import { configure, sshStandIn } from "../exchange/servers.ts";
import { type Program, Sandbox } from "../support/sandbox.ts";
import { TOPIC_SHORTHANDS, topicTest, WITH_TOPICS } from "./support.ts";

const LINES = String.raw`
  serve() { printf "[phases]\npublish = no\n[experimental]\n$1\n" > ../server/.hg/hgrc; }
  hg init server; hg init work; cd work; printf '[paths]\ndefault = ssh://localhost/server\n' > .hg/hgrc; serve
  add a; hg push -q --publish; add b -t foo; hg update -q 0; add x -t bar; hg outgoing -q -t foo; hg push -q -t .
  serve '[extensions]\ntopic = !'; hg push -q
  serve; hg push -q; hg update -q 0; add c -t foo; hg push -q -t foo
  hg push -q --publish -r 1; hg push -q --publish -r 2
  serve 'topic-mode.server = enforce'; hg update -q 1; add bare; hg push -q -r .
  serve 'topic.publish-bare-branch = yes'; hg push -q -r . --config experimental.auto-publish=abort; hg push -q -r .; show
  serve 'topic.server-gate-topic-changesets = yes'; hg clone -qU ssh://localhost/server ../with; show -R ../with
  hg clone -qU ssh://localhost/server ../without --config extensions.topic=!; show -R ../without`;

function transcript(client: Program, server: Program) {
  const sandbox = new Sandbox(WITH_TOPICS.replace("hgext3rd.", ""));
  configure(sandbox, sshStandIn(sandbox, server));
  return sandbox.transcript(TOPIC_SHORTHANDS + LINES, client);
}

// Each side is held to the other program, whose answers the assertions pin down.
topicTest("pushes meet the same checks and publishing modes with either program as the server", () => {
  const served = transcript("mercurial", "amalgam");
  expect(transcript("amalgam", "mercurial")).toBe(served);
  expect(
    served
      .match(/(?<=^abort: |^remote: )(push creates|push would|rejecting).*/gm)
      ?.map((line) => line.replace(/ [0-9a-f]{10,12}\b/, "")),
  ).toEqual([
    "push creates new remote head",
    "push creates new remote head on branch 'default:foo'",
    "push creates new heads on branch 'default':",
    "rejecting draft changesets:",
    "push would publish 1 changesets",
  ]);
  expect(served).toMatch(/^4:\w+ 1 public \[\] bare$/m);
  expect(served.split("$ hg clone").at(-1)).not.toContain("[bar]");
  expect(served.split("../with\n").at(-1)).toContain("[bar]");
});
