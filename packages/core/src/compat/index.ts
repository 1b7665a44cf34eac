import { Broadcast } from "./Broadcast.js"

export type { Packet } from "./Frames.js"
export type { Middleware, Options, Peer } from "./Middleware.js"
// `require()` returns the export named "module.exports". Programs written for `@wirelineio/broadcast` expect that to be
// the class itself.
export { Broadcast, Broadcast as default, Broadcast as "module.exports" }
