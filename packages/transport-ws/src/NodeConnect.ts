import { WebSocket } from "ws"
import type { Connect, RawSocket } from "./Connection.js"
import { refusalOf } from "./Refusal.js"

/** `ws` has the browser's interface, under types of its own. */
export const asRaw = (socket: WebSocket): RawSocket => socket as unknown as RawSocket

/** Dials with `ws`. */
export const connect: Connect = (url, maxFrameBytes) => {
  const socket = new WebSocket(url, { maxPayload: maxFrameBytes, perMessageDeflate: false })
  socket.on("unexpected-response", (_request, { statusCode = 0, headers }) => {
    socket.emit("error", new Error(refusalOf(url, statusCode, headers.location)))
    socket.terminate()
  })
  return asRaw(socket)
}
