import type { CommitDate, TemplateFilter } from "amalgam-hg";

/** A `Date` whose UTC fields are the wall clock's in the given zone. */
function wallClock({ time, offset }: CommitDate): Date {
  return new Date((Math.floor(time) - offset) * 1000);
}

function dateAndTime(date: CommitDate): string {
  return wallClock(date).toISOString().slice(0, 19).replace("T", " ");
}

function zone({ offset }: CommitDate): string {
  const minutes = Math.floor(Math.abs(offset) / 60);
  return (offset > 0 ? "-" : "+") + String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
}

export const DATE_FILTERS: readonly TemplateFilter[] = [
  {
    name: "utcdate",
    help: "a date in UTC as CVS writes it: 2009/08/18 11:00:13",
    input: "date",
    apply: ({ time }) => dateAndTime({ time, offset: 0 }).replaceAll("-", "/"),
  },
  {
    name: "svnutcdate",
    help: "a date in UTC as Subversion writes it: 2009-08-18 11:00:13Z",
    input: "date",
    apply: ({ time }) => `${dateAndTime({ time, offset: 0 })}Z`,
  },
  {
    name: "svnisodate",
    help: "a date as Subversion writes it: 2009-08-18 13:00:13 +0200 (Tue, 18 Aug 2009)",
    input: "date",
    apply: (date) => `${dateAndTime(date)} ${zone(date)} (${wallClock(date).toUTCString().slice(0, 16)})`,
  },
];
