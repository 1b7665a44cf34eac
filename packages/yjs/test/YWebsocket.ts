/** Real y-websocket providers. That package has no server, so one is made here from y-protocols. */
import { once } from "node:events"
import * as Decoding from "lib0/decoding"
import * as Encoding from "lib0/encoding"
import { onTestFinished } from "vitest"
import { WebSocket, WebSocketServer } from "ws"
import { readSyncMessage, writeUpdate } from "y-protocols/sync"
import { messageSync, WebsocketProvider } from "y-websocket"
import * as Y from "yjs"

const syncFrame = (write) =>
  Encoding.encode((encoder) => {
    Encoding.writeVarUint(encoder, messageSync)
    write(encoder)
  })

/** Serves one document, and gives the port. Like y-websocket's own server, it sends each change to its author too. */
export const startYServer = async () => {
  const doc = new Y.Doc()
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 })
  const sendAll = (frame) => {
    for (const socket of server.clients) socket.send(frame)
  }
  doc.on("update", (update) => sendAll(syncFrame((encoder) => writeUpdate(encoder, update))))
  server.on("connection", (socket) =>
    socket.on("message", (frame) => {
      const decoder = Decoding.createDecoder(frame)
      if (Decoding.readVarUint(decoder) !== messageSync) return sendAll(frame)
      const reply = syncFrame((encoder) => readSyncMessage(decoder, encoder, doc, socket))
      if (reply.length > 1) socket.send(reply)
    })
  )
  await once(server, "listening")
  onTestFinished(() => void server.close())
  return server.address().port
}

export const joinYServer = async (port: number, doc = new Y.Doc(), options = {}) => {
  // Providers in one process would otherwise bypass the server, as the tabs of one browser do.
  const all = { WebSocketPolyfill: WebSocket, disableBc: true, ...options }
  const provider = new WebsocketProvider(`ws://127.0.0.1:${port}`, "lobby", doc, all)
  onTestFinished(() => {
    provider.destroy()
    doc.destroy()
  })
  await new Promise((resolve) => provider.once("sync", resolve))
  return { provider, doc, text: doc.getText() }
}
