/** `node bench/dist/bundle/child.js PROGRAM` */
import { choose, report } from "../harness/Child.js"
import { makeBundle } from "./Bundle.js"
import { PROGRAMS } from "./Part.js"

const program = choose(PROGRAMS, process.argv[2])
const [own, total] = [await makeBundle(program, "own"), await makeBundle(program, "total")]
await report({
  "own kB": own.gzippedKb,
  "total kB": total.gzippedKb,
  "Node modules": total.nodeModules.length,
  "service modules": total.serviceModules.length
})
