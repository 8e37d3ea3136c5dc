// The declarations of `amalgam-hg/testing` at API version 2, as released. Never edit this file.
import type { Extension } from "./index.js";
export interface TestRepositoryOptions {
    readonly extensions?: readonly (Extension | string)[];
    readonly hgrc?: string;
}
export interface RunOptions {
    readonly input?: string;
    readonly cwd?: string;
    readonly env?: Readonly<Record<string, string>>;
}
export interface RunResult {
    readonly exitCode: number;
    readonly stdout: string;
    readonly stderr: string;
}
export interface TestRepository {
    readonly root: string;
    hg(...args: string[]): Promise<string>;
    run(args: readonly string[], options?: RunOptions): Promise<RunResult>;
    write(path: string, contents: string | Uint8Array): void;
    read(path: string): string;
    commit(message: string, files?: Readonly<Record<string, string | Uint8Array>>): Promise<string>;
    transcript(text: string): Promise<void>;
    close(): void;
}
export declare function createTestRepository(options?: TestRepositoryOptions): Promise<TestRepository>;
