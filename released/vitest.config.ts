import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"

export default defineConfig({
  test: {
    include: ["test/*.test.ts"],
    setupFiles: "../scripts/no-public-dht.cjs",
    // Many tests wait on sockets and timers, and one process more than there are cores fills that time.
    maxWorkers: availableParallelism() + 1,
    // A process serves many files, and so loads each version and its Effect once.
    isolate: false,
    silent: "passed-only",
    // The timeouts only catch hangs: no test measures speed.
    testTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 10 } },
    // Node loads the built packages itself, as it does in an app.
    server: { deps: { external: [/\/dist\//] } }
  }
})
