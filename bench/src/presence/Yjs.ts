import { once } from "node:events"
import type { AddressInfo } from "node:net"
import * as Decoding from "lib0/decoding"
import * as Encoding from "lib0/encoding"
import { WebSocket, WebSocketServer } from "ws"
import { Awareness, applyAwarenessUpdate, encodeAwarenessUpdate, removeAwarenessStates } from "y-protocols/awareness"
import { readSyncMessage } from "y-protocols/sync"
import { messageAwareness, messageSync, WebsocketProvider } from "y-websocket"
import { Doc } from "yjs"
import type { Contender } from "./Contender.js"

/** As in y-websocket's own server. */
const PING_MILLIS = 30_000

type Change = Record<"added" | "updated" | "removed", Array<number>>

/** One room that behaves as y-websocket's server does: it keeps the awareness, and sends each change to everyone. */
const serve = async (): Promise<number> => {
  const awareness = new Awareness(new Doc())
  awareness.setLocalState(null)
  const clientsOf = new Map<WebSocket, Array<number>>()
  const frameOf = (clients: Array<number>): Uint8Array =>
    Encoding.encode((encoder) => {
      Encoding.writeVarUint(encoder, messageAwareness)
      Encoding.writeVarUint8Array(encoder, encodeAwarenessUpdate(awareness, clients))
    })
  awareness.on("update", ({ added, updated, removed }: Change, from: WebSocket) => {
    clientsOf.get(from)?.push(...added)
    const frame = frameOf([...added, ...updated, ...removed])
    for (const socket of clientsOf.keys()) socket.send(frame)
  })
  const receive = (socket: WebSocket, frame: Uint8Array): void => {
    const decoder = Decoding.createDecoder(frame)
    if (Decoding.readVarUint(decoder) === messageAwareness) {
      applyAwarenessUpdate(awareness, Decoding.readVarUint8Array(decoder), socket)
      return
    }
    const reply = Encoding.encode((encoder) => {
      Encoding.writeVarUint(encoder, messageSync)
      readSyncMessage(decoder, encoder, awareness.doc, socket)
    })
    if (reply.length > 1) socket.send(reply)
  }
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", (socket) => {
    const clients: Array<number> = []
    clientsOf.set(socket, clients)
    let answered = true
    const pings = setInterval(() => {
      if (answered) socket.ping()
      else socket.terminate()
      answered = false
    }, PING_MILLIS)
    socket.on("pong", () => {
      answered = true
    })
    socket.on("message", (frame: Buffer) => receive(socket, frame))
    socket.on("close", () => {
      clearInterval(pings)
      clientsOf.delete(socket)
      removeAwarenessStates(awareness, clients, null)
    })
    socket.send(frameOf([...awareness.getStates().keys()]))
  })
  await once(server, "listening")
  // Only a server on a pipe has a string for its address.
  return (server.address() as AddressInfo).port
}

// Each provider listens for the process's exit.
process.setMaxListeners(0)

// `ws` has the browser's interface, under types of its own.
export const NodeWebSocket = WebSocket as unknown as typeof globalThis.WebSocket

export const yjs: Contender = {
  serve,
  join: async (url) => {
    // Providers in one process would otherwise bypass the relay, as the tabs of one browser do.
    const { awareness } = new WebsocketProvider(url, "lobby", new Doc(), {
      WebSocketPolyfill: NodeWebSocket,
      disableBc: true
    })
    return {
      set: async (state) => awareness.setLocalState(state),
      roster: () => [...awareness.getStates().values()].map(({ name, typing }) => ({ name, typing }))
    }
  }
}
