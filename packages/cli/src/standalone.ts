// What the standalone executable runs.
import { userCacheFolder } from "./code-cache.ts";
import { standaloneFiles } from "./standalone-files.ts";
import { start } from "./start.ts";

// In place of a script's path, which hooks get as `$HG`, Node has put whatever name we were called by.
process.argv[1] = process.execPath;
start(standaloneFiles, userCacheFolder(process.env));
