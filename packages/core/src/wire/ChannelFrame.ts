/**
 * The protobuf message that the two ends of a channel send each other in direct messages. `floodmesh.proto` documents
 * its fields. It is not in `Proto.ts`, so that a bundler can leave it out of a program that has no channels.
 */
import { message, type Type } from "./Protobuf.js"

export const ChannelFrame = message({
  id: [1, "bytes"],
  opener: [2, "bool"],
  name: [3, "string"],
  token: [4, "bytes"],
  sent: [5, "uint"],
  received: [6, "uint"],
  credit: [7, "uint"],
  data: [8, "bytes"],
  end: [9, "bool"],
  probe: [10, "bool"],
  close: [11, "string"],
  detail: [12, "string"]
})
export type ChannelFrame = Type<typeof ChannelFrame>
