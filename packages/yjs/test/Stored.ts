/** A relay on a database in memory, and providers with `stored` on it. All are closed when the test ends. */
import { MemoryDatabase } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, onTestFinished } from "vitest"
import * as Y from "yjs"
import { FloodmeshProvider } from "../src/index.js"
import { enter, eventually, startRelay } from "./Members.js"

const KEY = { room: "lobby", name: "yjs:default", isDocument: true } as const

export const open = (room, options = {}, doc = new Y.Doc()) => {
  const provider = new FloodmeshProvider(room, doc, { stored: true, ...options })
  onTestFinished(() => doc.destroy())
  const states = []
  provider.on("saveStatus", ({ state }) => states.push(state))
  const is = (state: string) => eventually(() => expect(provider.saveStatus.state).toBe(state))
  return { room, doc, provider, text: doc.getText(), states, is }
}

export const startStoring = async (options = {}) => {
  const memory = Effect.runSync(MemoryDatabase.make)
  const hooks = {
    /** Sees each transaction's updates before they are saved. If it throws, nothing is. */
    onUpdate: (_updates) => {},
    /** Milliseconds to add to the time of the next entry. */
    skip: 0
  }
  const update = (lookups, decide) =>
    memory.update(lookups, (found) => {
      const later = (journal) => ({ ...journal, time: Math.max(journal.time, Date.now()) + hooks.skip })
      const journals = found.journals.map((it) => (hooks.skip ? { ...it, journal: later(it.journal) } : it))
      const updates = decide({ ...found, journals })
      hooks.onUpdate(updates)
      if (updates.length > 0) hooks.skip = 0
      return updates
    })
  const relay = await startRelay({ database: { ...memory, update }, ...options })
  const page = () => Effect.runSync(memory.page(KEY, { after: 0, limit: 1e9, maxBytes: 1e12 }))
  return {
    ...relay,
    memory,
    hooks,
    /** The document's own row, and its entries. */
    row: () => page().journal,
    entries: () => page().rows.map(({ entry }) => entry),
    member: (ofRoom?, ofProvider?, doc?) => open(enter(relay.url, ofRoom), ofProvider, doc),
    /** A member on a line of its own, which `unplug` takes away and `plug` gives back. */
    mobile: async (ofRoom?, { isPlugged = true, ...ofProvider } = {}) => {
      const line = await relay.line()
      const plug = () => {
        line.target = relay.relay.port
      }
      const unplug = () => {
        line.target = undefined
        line.cut()
      }
      if (!isPlugged) unplug()
      return { ...open(enter(`${line.url}/lobby`, { closeTimeout: 50, ...ofRoom }), ofProvider), line, plug, unplug }
    },
    /** What a newcomer has at `synced`, with no help from other members. */
    stored: async (ofRoom?) => {
      const room = enter(relay.url, ofRoom)
      const alone = { ...room, port: (name, handlers) => room.port(`${name} apart`, handlers) }
      const { provider, text } = open(alone)
      await provider.whenSynced()
      await room.close()
      return text.toString()
    }
  }
}
