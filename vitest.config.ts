import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import workspace from "./vitest.workspace.js"

export default defineConfig({
  test: {
    projects: workspace,
    // Many tests wait on sockets and processes, so no core is kept free.
    maxWorkers: availableParallelism(),
    // A thread serves many files, and so loads Effect once. Only core's tests run on threads.
    poolOptions: { threads: { isolate: false } }
  }
})
