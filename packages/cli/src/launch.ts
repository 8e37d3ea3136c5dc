// What `bin/hg` runs.
import { installedFiles } from "./chunks.ts";
import { cacheFolder } from "./code-cache.ts";
import { start } from "./start.ts";

start(installedFiles(__dirname), cacheFolder(__dirname, process.env));
