import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import { BaseSequencer, type TestSpecification } from "vitest/node"

// Many tests wait on sockets and timers, and one process more than there are cores fills that time.
const workers = availableParallelism() + 1

/** With no earlier run to go by, Vitest starts the largest files first. Those of the mesh are tiny, and take longest. */
class MeshFirst extends BaseSequencer {
  override async sort(files: Array<TestSpecification>) {
    const rank = ({ moduleId }: TestSpecification) => (/Mesh\w+\.test\.ts$/.test(moduleId) ? 0 : 1)
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b))
  }
}

export default defineConfig({
  test: {
    include: ["test/*.test.ts"],
    setupFiles: "../scripts/no-public-dht.cjs",
    // A process serves many files, and so loads each version and its Effect once.
    isolate: false,
    // With a lower minimum the pool ends idle processes in the middle of a run, which can abort it.
    minWorkers: workers,
    maxWorkers: workers,
    sequence: { sequencer: MeshFirst },
    silent: "passed-only",
    // The timeouts only catch hangs: no test measures speed.
    testTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 10 } },
    // Node loads the built packages itself, as it does in an app.
    server: { deps: { external: [/\/dist\//] } }
  }
})
