// Runs a DHT with a node on port 4000 of each address that is given, and prints a line when it is ready.
import { createRequire } from "node:module"

const DHT = createRequire(import.meta.resolve("@floodmesh/transport-hyperswarm"))("hyperdht")
const [first, ...others] = process.argv.slice(2)

await DHT.bootstrapper(4000, first, { host: first }).fullyBootstrapped()
for (const host of others) {
  await new DHT({ host, port: 4000, bootstrap: [`${first}:4000`], ephemeral: false, firewalled: false }).ready()
}
console.log("ready")
