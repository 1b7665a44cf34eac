import { WebSocket } from "ws"
import type { Connect, RawSocket } from "./Connection.js"

/** `ws` has the browser's interface, under types of its own. */
export const asRaw = (socket: WebSocket): RawSocket => socket as unknown as RawSocket

export const connect: Connect = (url, maxFrameBytes) =>
  asRaw(new WebSocket(url, { maxPayload: maxFrameBytes, perMessageDeflate: false }))
