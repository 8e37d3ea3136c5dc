import { defineCommand } from "amalgam-hg";

const TEMPLATE = `{separate('  ',
label('log.changeset changeset.{phase}', '{rev}:{node|short}'),
label('log.user', user|user),
label('log.date', date|age),
label('log.branch', ifeq(branch, 'default', '', branch)),
label('log.topic', topic),
label('log.bookmark', bookmarks % '{bookmark}{ifeq(bookmark, active, "*")} '|strip),
ifeq(phase, 'draft', '', '({phase})'),
label('log.obsfate', if(obsolete, '(obsolete)')),
label('log.instability', if(instabilities, '({join(instabilities, ", ")})')),
if(runs, join(runs % '{label("run.{outcome}", "[{outcome}: {command|firstline}]")}', ' ')))}
{desc|firstline}

`;

export default defineCommand({
  name: "smartlog",
  summary: "draw your unpublished work and the public changesets that it hangs from",
  usage: "[OPTION]...",
  description: `Shows every draft and secret changeset, their public parents, the working copy, the bookmarks, and \
the newest public changeset of the working copy's branch. Dotted lines stand for history that is left out.`,
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "show these changesets too" },
    template: {
      short: "T",
      type: "string",
      valueName: "TEMPLATE",
      help: "format each changeset with a template",
    },
  },
  arguments: { max: 0 },
  run({ repo, options }) {
    const work = repo.query`not public()`;
    const branch = `literal:${repo.ui.toLocal(repo.workingCopy.parent.branch)}`;
    const upstream = repo.size === 0 ? [] : repo.query`first(reverse(public()) and branch(${branch}))`;
    const landmarks = [...upstream, ...repo.query`parents() + bookmark()`, ...repo.revs(options.rev)];
    const shown = repo.query`${work} + parents(${work}) + ${landmarks}`;
    // The point at which the lines meet keeps the graph in one piece.
    const connected = repo.query`sort(${shown} + ancestor(${shown}), -rev)`;
    repo.print(connected, { template: options.template ?? TEMPLATE, graph: true });
  },
});
