import { modulePolicyOf } from "@amalgam/base/module-policy";
import type { LocalRepository } from "../repository/local-repository.ts";

/** Whether the user's settings let a checkout or a verify use a second thread. */
export function allowsSideThread({ config, ui }: LocalRepository): boolean {
  return config.boolean("worker", "enabled") && modulePolicyOf(ui.env) !== "pure";
}
