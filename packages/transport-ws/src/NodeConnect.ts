import { WebSocket } from "ws"
import { type Connect, Connection, type Explain, type MayBeRefusal } from "./Connection.js"
import { REFUSAL, refusalOf } from "./Refusal.js"
import { waitAskedBy } from "./RetryAfter.js"

/** The connection of a socket from `ws`. */
export const connectionOf = (socket: WebSocket): Connection => {
  const connection = new Connection(socket)
  socket.on("message", (data: Buffer, isBinary) =>
    // A plain array: a `Buffer`'s `slice` and `toString` differ.
    connection.received(isBinary ? new Uint8Array(data.buffer, data.byteOffset, data.length) : "")
  )
  socket.on("error", ({ message }) => connection.failed(message || "the socket could not be opened"))
  socket.on("close", (code, reason) => connection.closed(code, String(reason)))
  return connection
}

/** The reasons that `ws` gives are complete. */
export const explain: Explain = async () => undefined

/** Any HTTP status may be one, except those that say that the server is down or busy. */
export const mayBeRefusal: MayBeRefusal = (reason) => new RegExp(`^${REFUSAL}: (?!429|5)`).test(reason)

/** Dials with `ws`. */
export const connect: Connect = (url, maxFrameBytes, opened) => {
  const socket = new WebSocket(url, { maxPayload: maxFrameBytes, perMessageDeflate: false })
  const connection = connectionOf(socket)
  socket.once("open", opened)
  socket.on("unexpected-response", (_request, { statusCode = 0, headers }) => {
    connection.failed(refusalOf(url, statusCode, headers.location), waitAskedBy(headers["retry-after"], headers.date))
  })
  return connection
}
