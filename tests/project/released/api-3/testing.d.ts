// The declarations of `amalgam-hg/testing` at API version 3, as released. Never edit this file.
import type { Extension } from "./index.js";
export declare function createTestRepository(options?: TestRepositoryOptions): Promise<TestRepository>;
export interface RunOptions {
    /** Standard input. Prompts read it only with `--config ui.interactive=yes`. */
    readonly input?: string;
    /** The folder to run in, relative to the root. */
    readonly cwd?: string;
    /** More variables, such as `HGEDITOR`. */
    readonly env?: Readonly<Record<string, string>>;
}
export interface RunResult {
    readonly exitCode: number;
    readonly stdout: string;
    readonly stderr: string;
}
/** A repository in a temporary folder, which none of the machine's settings reach. */
export interface TestRepository {
    /** The absolute path of the working copy. Its parent folder is temporary too, for clones and the like. */
    readonly root: string;
    /** Runs a command in this process and gives its output. Throws unless it exits with 0. */
    hg(...args: string[]): Promise<string>;
    /** Runs a command in this process, however it ends. */
    run(args: readonly string[], options?: RunOptions): Promise<RunResult>;
    /** Writes a file, relative to the root, with any folders that it needs. */
    write(path: string, contents: string | Uint8Array): void;
    read(path: string): string;
    /** Writes the files, commits everything that has changed, and gives the new changeset's hash. */
    commit(message: string, files?: Readonly<Record<string, string | Uint8Array>>): Promise<string>;
    /**
     * Runs a transcript, and throws if anything differs. A command starts with `$ ` and continues on lines that
     * start with `> `. Its output follows, and then `[1]` or the like if it exits with other than 0. An expected
     * line may end in ` (glob)` or ` (re)`, and `$ROOT` stands for the root.
     */
    transcript(text: string): Promise<void>;
    /** Deletes the folder. */
    close(): void;
}
export interface TestRepositoryOptions {
    /** Extensions to enable: the objects themselves, the names of bundled ones, or absolute paths. */
    readonly extensions?: readonly (Extension | string)[];
    /** More of the user's hgrc. The user's name and the date are already fixed, so hashes repeat. */
    readonly hgrc?: string;
}
export {};
