import { Registry } from "@effect-atom/atom"
import { Context, Effect, Exit, Layer, Schema, Scope } from "effect"
import { afterEach, beforeEach, expect, it, vi } from "vitest"
import {
  graphAtom,
  joinAtom,
  layerAtom,
  membersAtom,
  nodeAtom,
  onlineAtom,
  peerAtom,
  presenceAtoms,
  readyAtom,
  topicsAtom
} from "../../src/atoms/index.js"
import { Broadcast, Presence, PresenceLive } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"

const fields = { name: Schema.String, typing: Schema.Boolean, cursor: Schema.Struct({ x: Schema.Number }) }
const State = Schema.Struct(fields)
const atoms = presenceAtoms(State)
const ADA = { name: "ada", typing: false, cursor: { x: 0 } }

let scope: Scope.CloseableScope
let network: MemoryNetwork
let registry: Registry.Registry
const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 2 })
const holds = (atom, value) => until(() => expect(registry.get(atom)).toEqual(value))

beforeEach(async () => {
  scope = Effect.runSync(Scope.make())
  network = await run(MemoryNetwork.make())
  registry = Registry.make()
})
afterEach(() => {
  registry.dispose()
  return Effect.runPromise(Scope.close(scope, Exit.void))
})

const layerOf = (name) => Layer.provide(Broadcast.layer({ stateInterval: 0 }), network.transport(name))

/** A plain node with a state, which the Registry's node dials. */
const peerOf = async (name) => {
  const own = await run(Scope.fork(scope, { _tag: "Sequential" }))
  const context = await run(Layer.buildWithScope(Layer.provideMerge(PresenceLive, layerOf(name)), own))
  const presence = Context.get(context, Presence)
  const state = presence.state(State)
  await run(state.set({ ...ADA, name }))
  await run(network.connect("app", name))
  return {
    id: Context.get(context, Broadcast).id,
    presence,
    merge: (changes) => run(state.merge(changes)),
    sees: (others) => until(() => expect(Effect.runSync(state.online).slice(1)).toMatchObject(others)),
    close: () => run(Scope.close(own, Exit.void))
  }
}

/** Mounts the atoms, and gives a function that says which have fired since it was last called, and how often. */
const firing = (named) => {
  let counts = {}
  for (const [name, atom] of Object.entries(named)) {
    registry.mount(atom)
    registry.subscribe(atom, () => {
      counts[name] = (counts[name] ?? 0) + 1
    })
  }
  return () => {
    const fired = counts
    counts = {}
    return fired
  }
}

const room = async () => {
  const [ada, bob] = [await peerOf("ada"), await peerOf("bob")]
  registry.set(layerAtom, layerOf("app"))
  const fired = firing({
    online: onlineAtom,
    ready: readyAtom,
    graph: graphAtom,
    topics: topicsAtom,
    tea: membersAtom("#tea"),
    coffee: membersAtom("#coffee"),
    own: atoms.own,
    peers: atoms.peers,
    ada: peerAtom(ada.id),
    state: atoms.state(ada.id),
    name: atoms.field(ada.id, "name"),
    typing: atoms.field(ada.id, "typing"),
    cursor: atoms.field(ada.id, "cursor"),
    bob: peerAtom(bob.id),
    bobState: atoms.state(bob.id)
  })
  await until(() => expect(registry.get(onlineAtom)).toHaveLength(3))
  await until(() => expect(registry.get(graphAtom).edges).toHaveLength(2))
  await holds(readyAtom, true)
  await holds(atoms.state(bob.id), { ...ADA, name: "bob" })
  await holds(atoms.state(ada.id), ADA)
  fired()
  return { ada, bob, fired }
}

it("the presence atoms are empty until there is a node, and again after it", async () => {
  const all = [onlineAtom, topicsAtom, membersAtom("#tea"), atoms.peers, readyAtom, graphAtom]
  const empty = [[], [], [], [], false, expect.objectContaining({ nodes: [], edges: [] })]
  expect(all.map((atom) => registry.get(atom))).toEqual(empty)
  const { ada } = await room()
  expect(registry.get(onlineAtom)[0]).toBe(registry.get(nodeAtom).id)
  await run(ada.presence.join("#tea"))
  await holds(membersAtom("#tea"), [ada.id])
  registry.set(layerAtom, undefined)
  await until(() => expect(all.map((atom) => registry.get(atom))).toEqual(empty))
})

it("the same arguments give the same atom", () => {
  expect(presenceAtoms(State)).toBe(atoms)
  expect(atoms.field("a", "name")).toBe(atoms.field("a", "name"))
  expect(atoms.field("a", "name")).not.toBe(atoms.field("a", "cursor"))
})

it("a change of one field fires no other field, not even one that is an object", async () => {
  const { ada, fired } = await room()
  await ada.merge({ typing: true })
  await holds(atoms.field(ada.id, "typing"), true)
  expect(fired()).toEqual({ peers: 1, ada: 1, state: 1, typing: 1 })
  await ada.merge({ cursor: { x: 1 } })
  await holds(atoms.field(ada.id, "cursor"), { x: 1 })
  expect(fired()).toEqual({ peers: 1, ada: 1, state: 1, cursor: 1 })
})

it("an object field of a Schema.Class fires only when it changes", async () => {
  class Member extends Schema.Class<Member>("Member")(fields) {}
  const { field } = presenceAtoms(Member)
  const { ada } = await room()
  const fired = firing({ typing: field(ada.id, "typing"), cursor: field(ada.id, "cursor") })
  await holds(field(ada.id, "typing"), false)
  fired()
  await ada.merge({ typing: true })
  await holds(field(ada.id, "typing"), true)
  expect(fired()).toEqual({ typing: 1 })
})

it("one update of three fields fires each atom once", async () => {
  const { ada, fired } = await room()
  const next = { name: "Ada", typing: true, cursor: { x: 1 } }
  await ada.merge(next)
  await holds(atoms.state(ada.id), next)
  expect(fired()).toEqual({ peers: 1, ada: 1, state: 1, name: 1, typing: 1, cursor: 1 })
  registry.set(atoms.own, next)
  await ada.sees([{ state: next }, {}])
  expect(fired()).toEqual({ peers: 1, own: 1 })
  registry.set(atoms.own, { cursor: { x: 1 } })
  expect(fired()).toEqual({})
})

it("joining a topic fires neither states nor other topics", async () => {
  const { ada, bob, fired } = await room()
  await run(ada.presence.join("#tea"))
  await holds(membersAtom("#tea"), [ada.id])
  expect(fired()).toEqual({ peers: 1, ada: 1, topics: 1, tea: 1 })
  await run(bob.presence.join("#coffee"))
  await holds(membersAtom("#coffee"), [bob.id])
  expect(fired()).toEqual({ peers: 1, bob: 1, topics: 1, coffee: 1 })
})

it("a peer that leaves empties its own atoms and no other peer's", async () => {
  const { bob, fired } = await room()
  await bob.close()
  await holds(peerAtom(bob.id), undefined)
  await holds(atoms.state(bob.id), undefined)
  await until(() => expect(registry.get(graphAtom).edges).toHaveLength(1))
  expect(fired()).toEqual({ online: 1, graph: 1, peers: 1, bob: 1, bobState: 1 })
})

it("own state set before the node is up is sent, and sent again by the node of a new layer", async () => {
  const ada = await peerOf("ada")
  registry.set(atoms.own, ADA)
  registry.set(atoms.own, { name: "me" })
  const state = { ...ADA, name: "me" }
  expect(registry.get(atoms.own)).toEqual(state)
  registry.set(layerAtom, layerOf("app"))
  await ada.sees([{ state }])
  const first = registry.get(nodeAtom).id
  registry.set(layerAtom, layerOf("app"))
  await ada.sees([{ state, id: expect.not.stringMatching(first) }])
  registry.set(atoms.own, { typing: true })
  await ada.sees([{ state: { ...state, typing: true } }])
})

it("own state that cannot be sent throws, and leaves the last one", () => {
  const tagged = (_tag) => expect.objectContaining({ _tag })
  expect(() => registry.set(atoms.own, { name: "partial" })).toThrow(tagged("InvalidMessage"))
  registry.set(atoms.own, ADA)
  expect(() => registry.set(atoms.own, { name: "x".repeat(16 * 1024) })).toThrow(tagged("LimitExceeded"))
  expect(registry.get(atoms.own)).toEqual(ADA)
})

it("joinAtom keeps each node in the topic until its last user unmounts", async () => {
  const ada = await peerOf("ada")
  const [one, two] = [registry.mount(joinAtom("#tea")), registry.mount(joinAtom("#tea"))]
  registry.set(layerAtom, layerOf("app"))
  await ada.sees([{ topics: ["#tea"] }])
  const first = registry.get(nodeAtom).id
  one()
  registry.set(layerAtom, layerOf("app"))
  await ada.sees([{ topics: ["#tea"], id: expect.not.stringMatching(first) }])
  two()
  await ada.sees([{ topics: [] }])
})
