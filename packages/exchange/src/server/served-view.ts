// Which changesets a server shows: `server.view`, `web.view`, and hidden ones for the users who may have them.
import { HgError } from "@amalgam/base/errors";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { SERVED_SUBSETS } from "@amalgam/repo/evolution/visibility";

/** @param hiddenFor Who asks for hidden changesets, if anyone does. A nameless visitor is the empty string. */
export function chooseServedView(repo: EvolvingHistory, section: "server" | "web", hiddenFor?: string): void {
  const { config, ui } = repo;
  const name = config.string(section, "view");
  const subset = SERVED_SUBSETS.find((known) => known === name);
  if (!subset)
    throw new HgError("config", `${section}.view must be one of ${SERVED_SUBSETS.join(", ")}, not '${name}'`);
  const isAllowed = config
    .list("experimental", "server.allow-hidden-access")
    .some((user) => user === "*" || user === hiddenFor);
  if (hiddenFor !== undefined && !isAllowed)
    ui.warn(`ignoring request to access hidden changeset by unauthorized user: ${hiddenFor || "None"}\n`);
  repo.visibility.serve(
    hiddenFor !== undefined && isAllowed && subset === "served" ? "served.hidden" : subset,
  );
}
