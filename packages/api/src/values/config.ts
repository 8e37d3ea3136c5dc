import type { Config as Settings } from "@amalgam/config/config";
import type { Config } from "../interfaces/config.ts";

export function publicConfig(settings: Settings): Config {
  return {
    has: (section, name) => settings.has(section, name),
    path: (section, name) => settings.path(section, name),
    hasSection: (section) => settings.hasHeading(section),
    string: (section, name) => settings.string(section, name),
    boolean: (section, name) => settings.boolean(section, name),
    integer: (section, name) => settings.integer(section, name),
    bytes: (section, name) => settings.bytes(section, name),
    list: (section, name) => settings.list(section, name),
    items: (section) => settings.items(section),
    withOverrides: (overrides, action) => settings.withOverrides(overrides, action),
  };
}
