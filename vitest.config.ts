import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import workspace from "./vitest.workspace.js"

// Many tests wait on sockets and processes, so no core is kept free.
export default defineConfig({ test: { projects: workspace, maxWorkers: availableParallelism() } })
