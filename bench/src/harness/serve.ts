/** A relay's process: `serve.js PART CONTENDER [ARGUMENT...]`. It sends its parent its address, and then answers `Host`'s questions. */
import { choose } from "./Child.js"
import { cpuMicros, memory } from "./Usage.js"

process.on("disconnect", () => process.exit())
process.on("message", (question) => process.send?.(question === "memory" ? memory() : cpuMicros()))
const { CONTENDERS } = await import(`../${process.argv[2]}/Part.js`)
type Server = { readonly serve: (...rest: Array<string>) => Promise<unknown> }
const contender = await choose<() => Promise<Server>>(CONTENDERS, process.argv[3])()
process.send?.(await contender.serve(...process.argv.slice(4)))
