/** The content of one entry of a stored document, as `floodmesh.proto` describes it. */
import { message } from "./Protobuf.js"

export const DocumentPart = message({
  kind: [1, "uint"],
  record: [2, "string"],
  index: [3, "uint"],
  count: [4, "uint"],
  covers: [5, "uint"],
  data: [6, "bytes"]
})
