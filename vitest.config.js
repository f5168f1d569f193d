import { defineConfig } from "vitest/config";
import { BUNDLE, ENTRIES } from "./test/support/source.js";

export default defineConfig({
  resolve: {
    alias: [
      { find: /^(?:\.\.\/)+src\//, replacement: `${BUNDLE}/` },
      ...Object.entries(ENTRIES).map(([name, file]) => ({
        find: RegExp(`^${name}$`),
        replacement: `${BUNDLE}/${file}`,
      })),
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/source.js",
    server: { deps: { external: [/\/test\/\.source\//] } },
    // Test files share a process, so each must undo what it stubs.
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
