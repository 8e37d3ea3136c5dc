import { modulePolicyOf } from "@amalgam/base/module-policy";
import type { RepositoryStorage } from "./repository-storage.ts";

/** Whether the user's settings let a checkout or a verify use a second thread. */
export function allowsSideThread({ config, ui }: RepositoryStorage): boolean {
  return config.boolean("worker", "enabled") && modulePolicyOf(ui.env) !== "pure";
}
