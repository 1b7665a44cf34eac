import type { Part } from "../harness/Part.js"

const TRANSPORT = `export * from "@floodmesh/transport-ws"`
const REACT = `export * from "@floodmesh/react"`

/** The entry module of each bundle. What it exports is what the program uses. */
export const PROGRAMS = {
  client: `export { join } from "@floodmesh/client"`,
  "client-webrtc": `export { join } from "@floodmesh/client"; export * from "@floodmesh/client/webrtc"`,
  "socket.io-client": `export { io } from "socket.io-client"`,
  "broadcast-only": `export { Broadcast, BroadcastLive } from "@floodmesh/core"; ${TRANSPORT}`,
  presence: `export { Broadcast, BroadcastLive, Presence, PresenceLive } from "@floodmesh/core"; ${TRANSPORT}`,
  react: `export { Broadcast, BroadcastLive, Topic } from "@floodmesh/core"; ${REACT}; ${TRANSPORT}`,
  everything: `export * from "@floodmesh/core"; ${REACT}; ${TRANSPORT}`
}

export const MAX_OWN_KB = 35

export const bundle: Part = {
  title: `What a page loads at its start, bundled by Vite, minified and gzipped. Own leaves out what is imported of Effect,
Atom, React (not react-dom) and @noble. react has every atom and hook; everything has every export, Relay too.`,
  contenders: Object.keys(PROGRAMS),
  rounds: 1,
  targets: (median) => [
    { name: "total kB: client", value: median("client", "total kB") },
    {
      name: "total kB: client / socket.io-client",
      value: median("client", "total kB") / median("socket.io-client", "total kB")
    },
    { name: "own kB: react", value: median("react", "own kB"), atMost: MAX_OWN_KB },
    { name: "Node modules: everything", value: median("everything", "Node modules"), atMost: 0 },
    { name: "service modules: broadcast-only", value: median("broadcast-only", "service modules"), atMost: 0 }
  ]
}
