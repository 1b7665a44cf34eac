/**
 * The frame that relays exchange over a message broker such as NATS. It is not in `Proto.ts`, so that a browser's
 * bundle can leave it out.
 */
import { Close } from "./Proto.js"
import { message, type Type } from "./Protobuf.js"

export const BusFrame = message({
  version: [1, "uint"],
  id: [2, "bytes"],
  run: [3, "bytes"],
  relay: [4, "bool"],
  broadcasts: [5, "uint"],
  link: [6, "bytes"],
  yours: [7, "bytes"],
  batches: [8, "uint"],
  batch: [9, "bytes"],
  close: [10, Close],
  refusals: [11, "bool"],
  logins: [12, "bool"],
  authority: [13, "bytes"],
  database: [14, "string"]
})
export type BusFrame = Type<typeof BusFrame>
