// Completes a build of the program with what makes it a library.
import { join, resolve } from "node:path";
import { writeDeclarations, writeEntryPoints } from "./library.ts";
import { writeNotices } from "./notices.ts";

const root = resolve(__dirname, "../..");
writeEntryPoints(join(root, "dist"));
writeDeclarations(root, join(root, "dist"));
writeNotices(root, join(root, "dist"));
