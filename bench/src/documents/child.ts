/** `node bench/dist/documents/child.js CONTENDER [full|tiny]`: the clients' process, which starts the servers'. */
import { choose, report } from "../harness/Child.js"
import { measureHolding } from "./Holding.js"
import { measureKilling } from "./Killing.js"
import { measureOpening } from "./Opening.js"
import { CONTENDERS } from "./Part.js"
import { SIZES } from "./Sizes.js"

// Without a handler, a signal would end the process and leave its databases behind.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1))

const [name = "", size = "full"] = process.argv.slice(2)
const sizes = choose(SIZES, size)
const contender = await choose(CONTENDERS, name)()
const measures = name.endsWith("-no-debounce") ? [measureKilling] : [measureOpening, measureKilling, measureHolding]

const figures = {}
for (const measure of measures) Object.assign(figures, await measure(name, contender, sizes))
await report(figures)
