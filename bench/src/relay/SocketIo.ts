import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { Server } from "socket.io"
import { io } from "socket.io-client"
import type { Contender } from "./Contender.js"

const ROOM = "lobby"

/** WebSocket only, with no long polling first. */
const sending = <Wire>(encode: (data: Uint8Array) => Wire, decode: (wire: Wire) => Uint8Array): Contender => ({
  serve: async () => {
    const server = createServer()
    new Server(server, { transports: ["websocket"], serveClient: false }).on("connection", (socket) => {
      socket.join(ROOM)
      socket.on("m", (data) => socket.to(ROOM).emit("m", data))
    })
    await once(server.listen(0, "127.0.0.1"), "listening")
    // Only a server on a pipe has a string for its address.
    return `ws://127.0.0.1:${(server.address() as AddressInfo).port}`
  },
  join: async (url, receive) => {
    const socket = io(url, { transports: ["websocket"], forceNew: true }).on("m", (wire) => receive(decode(wire)))
    await new Promise<void>((resolve, reject) => socket.once("connect", resolve).once("connect_error", reject))
    return async (payloads) => {
      for (const payload of payloads) socket.emit("m", encode(payload))
    }
  }
})

/** Socket.IO sends a binary payload as a second frame. */
export const socketIo: Contender = sending(
  (data) => data,
  (data) => data
)

/** Socket.IO at its best: text goes in one frame, which it builds once for all clients. */
export const socketIoText: Contender = sending(
  (data) => Buffer.from(data).toString("base64"),
  (text) => Buffer.from(text, "base64")
)
