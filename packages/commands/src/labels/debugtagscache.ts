import { NULL_ID } from "@amalgam/base/node-id";
import { TAG_FILE_RECORDS, TAGS_FILE } from "@amalgam/repo/names/tags/global";
import { RevisionRecords } from "@amalgam/repo/storage/revision-records";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show which revision of .hgtags the cache has for each changeset",
  arguments: { max: 0 },
  run({ repo, ui }) {
    const [records, filelog] = [new RevisionRecords(repo, TAG_FILE_RECORDS), repo.store.filelog(TAGS_FILE)];
    for (let rev = 0; rev < repo.changelog.length; rev++) {
      const id = records.get(rev)?.toString("hex");
      const remark = id && id !== NULL_ID && !filelog.hasId(id) ? " (unknown node)" : "";
      ui.write(`${rev} ${repo.changelog.id(rev)} ${id ?? "missing"}${remark}\n`);
    }
  },
});
