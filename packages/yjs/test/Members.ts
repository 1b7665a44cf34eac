/** Providers on real rooms, with a tap on their ports. All are closed when the test ends. */
import { Registry } from "@effect-atom/atom"
import { Broadcast } from "@floodmesh/core"
import { clientAtom, layerAtom } from "@floodmesh/core/atoms"
import { Layer } from "effect"
import * as Encoding from "lib0/encoding"
import { expect, onTestFinished } from "vitest"
import * as Y from "yjs"
import { bytes, eventually, text } from "../../client/test/Rooms.js"
import { FloodmeshProvider } from "../src/index.js"

export { bytes, enter, eventually, scoped, startRelay, text, withLogins } from "../../client/test/Rooms.js"

/** The value of `clientAtom` for a node on a `MemoryNetwork`. */
export const enterMemory = (network, name: string, options = {}) => {
  const registry = Registry.make()
  onTestFinished(() => registry.dispose())
  const restart = () => registry.set(layerAtom, Layer.provide(Broadcast.layer(options), network.transport(name)))
  restart()
  return { ...registry.get(clientAtom), restart, close: () => registry.dispose() }
}

export const docWith = (content: string) => {
  const doc = new Y.Doc()
  doc.getText().insert(0, content)
  return doc
}

/** Opens a provider and counts what crosses its port. `isDeaf` loses the broadcasts to it, and `isMute` its facts. */
export const edit = (room, doc = new Y.Doc(), options?) => {
  const tap = {
    isDeaf: false,
    isMute: false,
    facts: [],
    published: [],
    /** Whom it has pulled from, and whom it has asked to confirm its edits. */
    asked: [],
    questioned: [],
    pulled: new Map(),
    onAnswer: (_peer) => {}
  }
  const listeners = new Set<(event) => void>()
  const port = (name, handlers) => {
    const real = room.port(name, { ...handlers, message: (id, data) => tap.isDeaf || handlers.message(id, data) })
    return {
      ...real,
      setFact: (data) => !tap.isMute && tap.facts.push(JSON.parse(text(data))) && real.setFact(data),
      publish: (data) => tap.published.push(data) && real.publish(data),
      request: async (peer, data, signal) => {
        if (data[0] === 0) return tap.questioned.push(peer) && real.request(peer, data, signal)
        tap.asked.push(peer)
        const answer = await real.request(peer, data, signal)
        tap.pulled.set(peer, (tap.pulled.get(peer) ?? 0) + answer.length)
        await tap.onAnswer(peer)
        return answer
      }
    }
  }
  const onEvent = (listener) => listeners.add(listener) && room.onEvent(listener)
  const provider = new FloodmeshProvider({ port, onEvent }, doc, options)
  onTestFinished(() => doc.destroy())
  return Object.assign(tap, {
    room,
    doc,
    provider,
    awareness: provider.awareness,
    text: doc.getText(),
    names: () => [...provider.awareness.getStates().values()].flatMap(({ name }) => name ?? []).sort(),
    pulledBytes: () => [...tap.pulled.values()].reduce((sum, length) => sum + length, 0),
    emit: (event) => [...listeners].map((listener) => listener(event))
  })
}

export const synced = (...editors) =>
  eventually(() => expect(editors.map(({ provider }) => provider.synced)).not.toContain(false))

/** Waits until each has this text. A failure does not print it, as it may be megabytes. */
export const agree = (content: string, ...editors) =>
  eventually(() => expect(editors.map(({ text }) => text.toString() === content)).not.toContain(false))

/** Waits until one of them states a digest. */
export const stating = (...editors) =>
  eventually(() => expect(editors.some(({ facts }) => facts.at(-1).digest)).toBe(true))

/** A member with no provider, which says on the port whatever the test likes. */
export const pretend = (room, fact = {}, answer = (_request) => new Promise(() => {})) => {
  const asked = []
  const port = room.port("yjs:default", { request: (_, data) => asked.push(data) && answer(data) })
  const state = (more) => port.setFact(bytes(JSON.stringify({ client: 1, clock: 0, ready: true, state: {}, ...more })))
  state(fact)
  return { ...port, asked, state }
}

/** A well-formed answer of one page. */
export const answerWith = (doc: Y.Doc, update = Y.encodeStateAsUpdate(doc)) => {
  const vector = Encoding.encode((encoder) => Encoding.writeVarUint8Array(encoder, Y.encodeStateVector(doc)))
  return Encoding.encode((encoder) => {
    for (const number of [1, vector.length + update.length]) Encoding.writeVarUint(encoder, number)
    for (const part of [vector, update]) Encoding.writeUint8Array(encoder, part)
  })
}

/** Whole numbers below a bound, the same ones for the same seed. */
export const seeded = (seed: number) => {
  let state = seed
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * bound)
  }
}
