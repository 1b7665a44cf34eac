/** The one message of `floodmesh.proto` that only a bus needs. It stands apart so that a browser's bundle leaves it out. */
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
  close: [10, Close]
})
export type BusFrame = Type<typeof BusFrame>
