// Where Mercurial for Windows looks for settings, lowest priority first. A folder stands for its `*.rc` files.
import type { Environment } from "../../ui.ts";
import { windowsPaths } from "./paths.ts";

export function profileFolder(env: Environment): string | undefined {
  return env.USERPROFILE || (env.HOMEPATH && (env.HOMEDRIVE ?? "") + env.HOMEPATH) || undefined;
}

/** @param registered The value of `HKEY_LOCAL_MACHINE\SOFTWARE\Mercurial`. */
export function windowsSystemSettings(env: Environment, installation: string, registered = ""): string[] {
  const shared = env.PROGRAMDATA ? ["hgrc.d", "mercurial.ini", "hgrc"] : [];
  return [
    ...shared.map((name) => windowsPaths.join(env.PROGRAMDATA ?? "", "Mercurial", name)),
    ...["mercurial.ini", "hgrc.d"].map((name) => windowsPaths.join(installation, name)),
    ...registered
      .split(";")
      .filter(Boolean)
      .map((path) => windowsPaths.normalize(path)),
  ];
}

export function windowsUserSettings(env: Environment): string[] {
  const homes = [env.HOME, profileFolder(env)].flatMap((home) => home || []);
  const files = homes.flatMap((home) =>
    ["mercurial.ini", ".hgrc"].map((name) => windowsPaths.join(home, name)),
  );
  return [...new Set(files)];
}
