import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import workspace from "./vitest.workspace.js"

export default defineConfig({
  test: {
    projects: workspace,
    // Many tests wait on sockets and processes, so no core is kept free.
    maxWorkers: availableParallelism(),
    // Loading Effect takes longer than most quick files do, so a worker serves many files. Core's tests run on threads,
    // and the others in processes. Outside `pnpm test`, each of those other files has a process of its own.
    poolOptions: { threads: { isolate: false }, forks: { isolate: process.env.npm_lifecycle_event !== "test" } }
  }
})
