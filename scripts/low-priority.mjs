// Runs before each of core's long simulations, so that they take the time that the tests beside them leave over.
import { getPriority, setPriority } from "node:os"
import { setTimeout } from "node:timers/promises"
import { beforeEach } from "vitest"

// On Linux a priority belongs to one thread. Elsewhere it would pass to the whole test runner, and so gain nothing.
// It is not the lowest, 19, at which a busy neighbour could hold a simulation up until its timeout.
if (process.platform === "linux") setPriority(Math.max(getPriority(), 10))

// Vitest fails the run if a thread takes a minute to read the answer to one of its progress reports, and at this
// priority a test may compute for that long without a pause. So each test starts with no answer outstanding: this waits
// out the 100 ms for which Vitest holds a report back, and then for the answer to a later call.
beforeEach(async () => {
  await setTimeout(100)
  await globalThis.__vitest_worker__.rpc.getCountOfFailedTests()
})
