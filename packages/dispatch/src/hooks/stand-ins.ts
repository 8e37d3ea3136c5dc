// `python:` hooks that an enabled extension has a function for.
import { PYTHON_HOOKS, type PythonHook } from "@amalgam/api/interfaces/python-hooks";
import type { Plugins } from "../session/plugins.ts";

export function standInFor({ registry }: Plugins, command: string): PythonHook | undefined {
  const wanted = /^python:(?:hgext[._])?(.*)$/s.exec(command)?.[1];
  const offered = (registry.contributions.get(PYTHON_HOOKS) ?? []) as PythonHook[];
  return offered.find(({ name }) => name === wanted);
}
