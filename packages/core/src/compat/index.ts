import { Broadcast } from "./Broadcast.js"

export type { Packet } from "./Frames.js"
export type { Middleware, Options, Peer } from "./Middleware.js"
// `require()` gives the export named "module.exports", which wireline programs expect to be the class itself.
export { Broadcast, Broadcast as default, Broadcast as "module.exports" }
