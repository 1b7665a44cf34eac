import type { Part } from "../harness/Part.js"

const TRANSPORT = `export * from "@floodmesh/transport-ws"`
const REACT = `export * from "@floodmesh/react"`

/** The entry module of each bundle. What it exports is what the program uses. */
export const PROGRAMS = {
  everything: `export * from "@floodmesh/core"; ${REACT}; ${TRANSPORT}`,
  react: `export { Broadcast, BroadcastLive, Topic } from "@floodmesh/core"; ${REACT}; ${TRANSPORT}`,
  "broadcast-only": `export { Broadcast, BroadcastLive } from "@floodmesh/core"; ${TRANSPORT}`
}

export const MAX_OWN_KB = 35

export const bundle: Part = {
  title: `Minified browser bundles, gzipped. Own is floodmesh's code; total adds what it uses of Effect, Atom, React (not
react-dom) and @noble. react has every atom and hook; everything has every export, Relay too.`,
  contenders: Object.keys(PROGRAMS),
  rounds: 1,
  targets: (median) => [
    { name: "own kB: react", value: median("react", "own kB"), atMost: MAX_OWN_KB },
    { name: "Node modules: everything", value: median("everything", "Node modules"), atMost: 0 },
    { name: "service modules: broadcast-only", value: median("broadcast-only", "service modules"), atMost: 0 }
  ]
}
