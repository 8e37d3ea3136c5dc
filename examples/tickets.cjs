// Finds the tickets, such as WEB-12, that commit messages mention. Plain JavaScript, with nothing to install.
//
//   hg log -r 'ticket("WEB-12")' -T '{rev} {join(tickets, ", ")}\n'

function ticketsOf(changeset) {
  return [...new Set(changeset.message.match(/\b[A-Z]+-\d+\b/g))];
}

/** @type {import("amalgam-hg").Extension} */
module.exports = {
  name: "tickets",
  summary: "select and show changesets by the tickets that they mention",
  setup(host) {
    host.revsets.add({
      name: "ticket",
      help: "ticket([name]): Changesets that mention the given ticket, or any ticket.",
      matcher(_repo, args) {
        const wanted = args.length > 0 ? args.string(0) : undefined;
        return (changeset) => ticketsOf(changeset).some((ticket) => ticket === (wanted ?? ticket));
      },
    });
    host.templates.addKeyword({
      name: "tickets",
      help: "The tickets that the message mentions.",
      value: ticketsOf,
    });
  },
};
