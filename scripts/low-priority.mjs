// Runs before each of core's long simulations, so that they take the time that the tests beside them leave over.
// On Linux a priority belongs to one thread. Elsewhere it would pass to the whole test runner, and so gain nothing.
import { getPriority, setPriority } from "node:os"

// Not the lowest, 19: Vitest reports an error if a thread that is starved of time does not get back to it for a minute.
if (process.platform === "linux") setPriority(Math.max(getPriority(), 10))
