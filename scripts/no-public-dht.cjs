// Keeps tests and examples off the public DHT. In a process that has loaded this file, and in every Node process that
// descends from it, making a DHT node throws unless all the nodes that it would start from are our own.
const childProcess = require("node:child_process")
const Module = require("node:module")

/** Loopback, or the public side of e2e/test/NatHosts.ts. */
const isOurs = (node) => /^(127\.0\.0\.1|localhost|198\.51\.100\.\d+)$/.test(node.host ?? String(node).split(":")[0])

// hyperdht, and so hyperswarm, fills in the public nodes and then calls the constructor of dht-rpc.
const guarded = (Dht) =>
  class extends Dht {
    constructor(options = {}) {
      if (![...(options.bootstrap || []), ...(options.nodes ?? [])].every(isOurs)) {
        throw new Error("Tests and examples may use only a DHT of their own. Start one, and pass it as bootstrap.")
      }
      super(options)
    }
  }

const PRELOAD = `--require ${JSON.stringify(__filename)}`
const withPreload = (flags = "") => (flags.includes(PRELOAD) ? flags : `${PRELOAD} ${flags}`.trim())

const install = () => {
  const load = Module._load
  Module._load = (name, ...rest) => (name === "dht-rpc" ? guarded(load(name, ...rest)) : load(name, ...rest))

  // A child inherits this, unless it is given an environment of its own. What follows covers that case.
  process.env.NODE_OPTIONS = withPreload(process.env.NODE_OPTIONS)
  const { spawn } = childProcess.ChildProcess.prototype
  childProcess.ChildProcess.prototype.spawn = function ({ envPairs = [], ...options }) {
    const own = envPairs.find((pair) => pair.startsWith("NODE_OPTIONS="))
    const flags = `NODE_OPTIONS=${withPreload(own?.slice("NODE_OPTIONS=".length))}`
    return spawn.call(this, { ...options, envPairs: [...envPairs.filter((pair) => pair !== own), flags] })
  }
  const mend = (it) => (it?.env ? { ...it, env: { ...it.env, NODE_OPTIONS: withPreload(it.env.NODE_OPTIONS) } } : it)
  for (const name of ["spawnSync", "execFileSync", "execSync"]) {
    const run = childProcess[name]
    childProcess[name] = (...args) => run(...args.map(mend))
  }
  Module.syncBuiltinESMExports()
  return true
}

// Vitest runs a setup file again in a process that has preloaded it.
globalThis[Symbol.for("floodmesh/no-public-dht")] ??= install()

module.exports = { isOurs }
