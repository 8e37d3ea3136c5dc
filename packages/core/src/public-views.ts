import type { Config } from "./api/config.ts";
import type { Repository } from "./api/repository.ts";
import type { Ui } from "./api/ui.ts";

export const publicUi = (ui: object) => ui as Ui;
export const publicConfig = (config: object) => config as Config;
export const publicRepository = (repo: object) => repo as Repository;
