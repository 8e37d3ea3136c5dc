// Refuses a commit whose message breaks the project's rules.
//
//   [message-policy]
//   max-subject-length = 60
//   must-match = \b[A-Z]+-\d+\b
import { type Config, defineExtension, HgError } from "amalgam-hg";

function complaintAbout(message: string, config: Config): string | undefined {
  const [subject, second = ""] = message.split("\n");
  const limit = config.integer("message-policy", "max-subject-length") ?? Infinity;
  const pattern = config.string("message-policy", "must-match");
  if (subject.length > limit)
    return `the first line has ${subject.length} characters, and the limit is ${limit}`;
  if (second !== "") return "the second line must be blank";
  return pattern && !new RegExp(pattern).test(message) ? `it must match ${pattern}` : undefined;
}

export default defineExtension({
  name: "message-policy",
  apiVersion: 2,
  summary: "refuse commit messages that break the project's rules",
  setup(host) {
    host.configItems.add(
      { section: "message-policy", name: "max-subject-length", type: "integer", default: 72 },
      { section: "message-policy", name: "must-match", type: "string" },
    );
    host.hooks.repositoryOpened.tap("message-policy", (repo) => {
      repo.hooks.eventNamed("pretxncommit").tap("message-policy", (values) => {
        // The changeset has been written but is not yet permanent, so throwing rolls it back.
        const complaint = complaintAbout(repo.changeset(values.node).message, repo.config);
        if (complaint) throw new HgError("hook", `commit message refused: ${complaint}`);
      });
    });
  },
});
