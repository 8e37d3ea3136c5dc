import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };
import { BUNDLED_EXTENSIONS_MODULE, bundledExtensionsSource } from "./scripts/build/bundled-extensions.mts";

const generated = `\0${BUNDLED_EXTENSIONS_MODULE}`;

export default defineConfig({
  define: { AMALGAM_VERSION: JSON.stringify(manifest.version) },
  plugins: [
    {
      name: "bundled-extensions",
      resolveId: (id) => (id === BUNDLED_EXTENSIONS_MODULE ? generated : undefined),
      load: (id) => (id === generated ? bundledExtensionsSource(import.meta.dirname) : undefined),
    },
  ],
  test: {
    include: ["{packages,extensions,tests,examples,scripts}/**/*.test.ts"],
    globalSetup: "tests/support/clients.ts",
    // The product keeps no module-level state, so test files can share loaded modules.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
