import { WebsocketProvider } from "y-websocket"
import { Doc } from "yjs"
import type { Cursor, Join } from "./Contender.js"

export const joinYjs =
  (WebSocketPolyfill: typeof WebSocket): Join =>
  async (url, moved) => {
    // Providers in one process would otherwise bypass the relay, as the tabs of one browser do.
    const provider = new WebsocketProvider(url, "lobby", new Doc(), { WebSocketPolyfill, disableBc: true })
    const { awareness } = provider
    awareness.on("change", ({ updated }: { updated: Array<number> }) => {
      for (const client of updated) {
        // Every member of the room sets a `Cursor`.
        if (client !== awareness.clientID) moved(awareness.getStates().get(client) as Cursor)
      }
    })
    await new Promise((resolve) => provider.once("sync", resolve))
    return (cursor) => awareness.setLocalState(cursor)
  }
