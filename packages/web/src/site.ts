import type { Session } from "@amalgam/core/session";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Pages, Publication } from "@amalgam/exchange/server/pages";

export function createPages(_session: Session, _publication: Publication): Pages {
  return async (_request, _response, _path, visit) => {
    throw visit?.query.cmd === undefined
      ? new HttpRefusal(404, "Not Found")
      : new HttpRefusal(400, "method not found");
  };
}
