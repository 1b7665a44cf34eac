/** Members and relays on a `MemoryNetwork`, with a record of what each member's `Presence` reports. */
import { Context, Effect, Layer, Runtime, Schema } from "effect"
import { type BroadcastOptions, Presence, PresenceLive, Relay, Transport } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { record, settle, startNode } from "../Mesh.js"

export const Person = Schema.Struct({ name: Schema.String, x: Schema.optional(Schema.Number) })

/**
 * Each letter of `topology` dials the letter after it. A capital is a relay, and any other letter a member, whose state
 * is `{ name: letter }`. Events are recorded as lines, with letters for ids: `"Joined b"`, `"TopicLeft #x b"`.
 */
export const room = (topology: string, options: BroadcastOptions = {}) =>
  Effect.gen(function* () {
    const network = yield* MemoryNetwork.make()
    const names = new Map<string, string>()
    const nameOf = (id) => names.get(id)
    const line = ({ _tag, topic, id, peer, source, target }) =>
      [_tag, topic, nameOf(id ?? peer?.id), [source, target].map(nameOf).sort().join("")].filter(Boolean).join(" ")

    const start = (name: string, own: BroadcastOptions = {}) =>
      Effect.gen(function* () {
        const node = yield* startNode(network.transport(name), { ...options, ...own })
        names.set(node.id, name)
        const presence = yield* node.provide(Effect.provide(Presence, PresenceLive))
        const people = presence.state(Person)
        yield* people.set({ name })
        const events = yield* record(people.events)
        return {
          ...node,
          presence,
          people,
          /** The letters of those online, sorted. */
          roster: Effect.map(presence.online, (peers) =>
            peers
              .map(({ id }) => nameOf(id))
              .sort()
              .join("")
          ),
          stateOf: ({ id }) => Effect.map(people.online, (peers) => peers.find((peer) => peer.id === id)?.state),
          /** The events since the last call of this or of `news`. */
          take: () => events.splice(0),
          /** The same as lines, and only those that match. */
          news: (which = /^(Joined|Changed|Left)/) =>
            events
              .splice(0)
              .map(line)
              .filter((text) => which.test(text))
        }
      })

    const startRelay = (name: string) =>
      Effect.gen(function* () {
        const relay = yield* Relay.make()
        names.set(relay.id, name)
        const run = Runtime.runSync(yield* Effect.runtime())
        yield* Context.get(yield* Layer.build(network.transport(name)), Transport).open({
          room: "default",
          maxFrameBytes: relay.maxFrameBytes,
          attach: (link) => run(relay.attach(undefined, link)),
          dialFailed: () => {}
        })
      })

    const nodes: Record<string, Effect.Effect.Success<ReturnType<typeof start>>> = {}
    for (const name of new Set(topology.replaceAll(" ", ""))) {
      if (/[A-Z]/.test(name)) yield* startRelay(name)
      else nodes[name] = yield* start(name)
    }
    for (const path of topology.split(" ")) {
      for (let i = 1; i < path.length; i++) yield* network.connect(path[i - 1], path[i])
    }
    yield* settle
    for (const node of Object.values(nodes)) node.take()
    return { network, start, nameOf, ...nodes } as typeof nodes & {
      network: typeof network
      start: typeof start
      nameOf: typeof nameOf
    }
  })
