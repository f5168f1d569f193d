import { defineConfig } from "vitest/config";
import { BUNDLE, ENTRIES } from "./test/support/source.js";

/** The tests that fill the heap or the stack, install the package, or start bundlers, browsers and other runtimes. */
const SLOW = [
  "test/{memory,package,browser,hosts,lazy}.test.ts",
  "test/scan/hosts.test.ts",
  "test/typed/properties.test.ts",
];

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
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: SLOW } },
      { extends: true, test: { name: "slow", include: SLOW, isolate: true } },
    ],
    globalSetup: "test/support/source.js",
    server: { deps: { external: [/\/test\/\.source\//] } },
    // Test files share a process, so each must undo what it stubs.
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
