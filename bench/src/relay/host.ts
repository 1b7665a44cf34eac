/** The relay's process. It sends its parent its URL, and then answers `"memory"` and `"cpu"`. */
import { choose } from "../harness/Child.js"
import { cpuMicros, memory } from "../harness/Usage.js"
import { CONTENDERS } from "./Part.js"

process.on("disconnect", () => process.exit())
process.on("message", (question) => process.send?.(question === "memory" ? memory() : cpuMicros()))
const contender = await choose(CONTENDERS, process.argv[2])()
process.send?.(await contender.serve())
