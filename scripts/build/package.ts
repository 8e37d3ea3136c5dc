// Completes a build of the program with what makes it a library.
import { join, resolve } from "node:path";
import { writeDeclarations, writeEntryPoints } from "./library.ts";

const root = resolve(__dirname, "../..");
writeEntryPoints(join(root, "dist"));
writeDeclarations(root, join(root, "dist"));
