import { Registry } from "@effect-atom/atom"
import { Effect, Exit, Layer, Schema, Scope } from "effect"
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest"
import {
  clientAtom,
  layerAtom,
  maxMessagesAtom,
  messagesAtom,
  nodeAtom,
  peersAtom,
  statusAtom,
  topicAtom
} from "../../src/atoms/index.js"
import { nodeOf } from "../../src/broadcast/Broadcast.js"
import { Broadcast, Topic } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { bytes, record, startNode, text } from "../Mesh.js"

let scope: Scope.CloseableScope
let network: MemoryNetwork
const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 2 })
const numbers = (count) => Array.from({ length: count }, (_, i) => String(i))

beforeEach(async () => {
  scope = Effect.runSync(Scope.make())
  network = await run(MemoryNetwork.make())
})
afterEach(() => Effect.runPromise(Scope.close(scope, Exit.void)))

const layerOf = (name, options = {}) =>
  Broadcast.layer({ closeTimeout: 0, ...options }).pipe(Layer.provide(network.transport(name)))

/** A plain node that the one called `name` dials. */
const peerOf = (name, options = {}) =>
  run(Effect.zipRight(network.connect(name, `${name}'`), startNode(network.transport(`${name}'`), options)))

const open = (layer?) => {
  const registry = Registry.make()
  Effect.runSync(Scope.addFinalizer(scope, Effect.sync(registry.dispose.bind(registry))))
  registry.set(layerAtom, layer)
  const watch = (atom) => {
    const values = []
    registry.subscribe(atom, (value) => values.push(value), { immediate: true })
    return values
  }
  const reaches = (state) => until(() => expect(registry.get(statusAtom).state).toBe(state))
  const holds = (texts, atom = messagesAtom) => until(() => expect(registry.get(atom).map(text)).toEqual(texts))
  return { registry, client: registry.get(clientAtom), watch, reaches, holds }
}

const linked = async () => {
  const peer = await peerOf("a")
  const app = open(layerOf("a"))
  await app.reaches("online")
  // A fiber that does not yield publishes one bundle.
  const send = (texts, topic?) =>
    run(Effect.forEach(texts, (one) => peer.publish(bytes(one), { topic })).pipe(Effect.withMaxOpsBeforeYield(1e9)))
  return { ...app, peer, send }
}

describe("a bare Registry", () => {
  it("has empty values until it has a layer", () => {
    const { registry } = open()
    expect([messagesAtom, peersAtom, topicAtom("t")].map((atom) => registry.get(atom))).toEqual([[], [], []])
    expect(registry.get(nodeAtom)).toBeUndefined()
  })

  it("shows its neighbours, their messages and its own", async () => {
    const { peer, send, client, watch, holds } = await linked()
    const peers = watch(peersAtom)
    await send(["theirs"])
    await holds(["theirs"])
    await client.publish("mine")
    await holds(["theirs", "mine"])
    await until(() => expect([...peers.at(-1)]).toEqual([peer.id]))
    await run(peer.stop)
    await until(() => expect(peers.at(-1)).toEqual([]))
  })

  it("has a node of its own, even if another Registry has the same layer", async () => {
    const peer = await peerOf("a")
    const layer = layerOf("a")
    const apps = [open(layer), open(layer)]
    for (const app of apps) await app.reaches("online")
    expect(new Set(apps.map(({ registry }) => registry.get(nodeAtom).id)).size).toBe(2)
    await run(peer.awaitPeers(2))
    apps[0].registry.dispose()
    await apps[1].client.publish("still here")
    await until(() => expect(peer.texts()).toEqual(["still here"]))
  })

  it("closes its node when disposed, and refuses later calls", async () => {
    const { registry, peer, client } = await linked()
    const unfinished = client.run(Effect.never)
    registry.dispose()
    await expect(unfinished).rejects.toMatchObject({ _tag: "NodeStopped" })
    await until(() => expect(peer.eventsOf("LinkDown")).toHaveLength(1))
    await expect(client.publish("late")).rejects.toMatchObject({ _tag: "NodeStopped" })
  })
})

describe("messages", () => {
  it("1,000 in one batch reach a listener in order, and make one notification", async () => {
    const { send, client, watch } = await linked()
    const heard = []
    client.onMessage((message) => heard.push(text(message)))
    const values = watch(messagesAtom)
    await send(numbers(1000))
    await until(() => expect(heard).toEqual(numbers(1000)))
    expect(values.map((messages) => messages.length)).toEqual([0, 1000])
  })

  it("100 publishes in one tick are sent once and in order, before the node is up and after", async () => {
    const peer = await peerOf("a")
    const { registry, client } = open()
    const early = numbers(50).map((one) => client.publish(one))
    registry.set(layerAtom, layerOf("a"))
    const all = numbers(200)
    await Promise.all([...early, ...all.slice(50, 100).map((one) => client.publish(one))])
    await Promise.all(all.slice(100).map((one) => client.publish(one)))
    await until(() => expect(peer.texts()).toEqual(all))
  })

  it("the history keeps the newest maxMessages, while a listener gets all", async () => {
    const { registry, client, send, holds } = await linked()
    const listener = vi.fn()
    client.onMessage(listener)
    registry.set(maxMessagesAtom, 3)
    await send(numbers(10))
    await holds(["7", "8", "9"])
    expect(listener).toHaveBeenCalledTimes(10)
  })

  it("a maxMessages that is no number does not lift the bound", async () => {
    const { registry, client, send } = await linked()
    const listener = vi.fn()
    client.onMessage(listener)
    registry.set(maxMessagesAtom, Number.NaN)
    await send(numbers(1001))
    await until(() => expect(listener).toHaveBeenCalledTimes(1001))
    expect(registry.get(messagesAtom).length).toBeLessThanOrEqual(1000)
  })

  it("the history holds at most 32 MiB", async () => {
    const { registry, client } = open(layerOf("a", { sign: false, maxOutboxBytes: 2 ** 26 }))
    let last = { id: "" }
    for (let i = 0; i < 34; i++) last = await client.publish(new Uint8Array(2 ** 20))
    await until(() => expect(registry.get(messagesAtom).at(-1)?.id).toBe(last.id))
    expect(registry.get(messagesAtom).length).toBe(32)
  })

  it("bytes may be reused as soon as publish returns", async () => {
    const { client, holds } = open(layerOf("a"))
    const data = bytes("kept")
    client.publish(data)
    data.fill(0)
    await holds(["kept"])
  })

  it("a publish that is too large rejects with its tagged error, and the next is sent", async () => {
    const { client, holds } = await linked()
    await expect(client.publish(new Uint8Array(2 ** 20 + 1))).rejects.toMatchObject({ _tag: "LimitExceeded" })
    await client.publish("next")
    await holds(["next"])
  })

  it("a listener that throws is logged and harms no other, and one that stops hears no more", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {})
    const { client, send, holds } = await linked()
    const heard = []
    client.onMessage(() => {
      throw new Error("boom")
    })
    const stop = client.onMessage((message) => heard.push(text(message)) === 2 && stop())
    await send(numbers(3))
    await holds(numbers(3))
    expect(heard).toEqual(["0", "1"])
    expect(log.mock.calls.filter(([line]) => String(line).includes("boom"))).toHaveLength(3)
    log.mockRestore()
  })
})

describe("topicAtom", () => {
  const Score = Topic.make("score", Schema.Struct({ points: Schema.Number }))

  it("is the same atom for the same topic", () => {
    expect(topicAtom("a")).toBe(topicAtom("a"))
    expect(topicAtom(Score)).toBe(topicAtom(Score))
    expect(topicAtom("a")).not.toBe(topicAtom("b"))
  })

  it("gives typed values, and reports what does not fit", async () => {
    const { registry, send, watch } = await linked()
    const values = watch(topicAtom(Score))
    const reported = await run(record(registry.get(nodeAtom).events))
    await send(['{"points":"many"}', '{"points":1}'], "score")
    await until(() => expect(values.at(-1).map(({ data }) => data)).toEqual([{ points: 1 }]))
    await until(() => expect(reported.filter(({ _tag }) => _tag === "Dropped")).toHaveLength(1))
  })

  it("starts from the history, and is neither woken nor crowded out by another topic", async () => {
    const { registry, send, watch, holds } = await linked()
    registry.set(maxMessagesAtom, 2)
    await send(["first"], "quiet")
    await holds(["first"])
    const values = watch(topicAtom("quiet"))
    await send(numbers(5), "busy")
    await holds(["3", "4"])
    expect(values.map((messages) => messages.map(text))).toEqual([["first"]])
    await send(["second", "third"], "quiet")
    await holds(["second", "third"], topicAtom("quiet"))
  })
})

describe("statusAtom", () => {
  it("goes from connecting to online, offline with a reason, and online again", async () => {
    await peerOf("a")
    const { watch, reaches } = open(layerOf("a"))
    const values = watch(statusAtom)
    await reaches("online")
    await run(network.partition(["a"]))
    await reaches("offline")
    await run(network.heal)
    await reaches("online")
    expect(values.map(({ state }) => state)).toEqual(["connecting", "online", "offline", "online"])
    expect(values[2].reason).toContain("partitioned")
  })

  it("is offline when one neighbour refuses for good, and failed once the transport has given up", async () => {
    await peerOf("a", { authenticate: () => Effect.succeed(false) })
    const { registry, watch, reaches } = open(layerOf("a"))
    const values = watch(statusAtom)
    await reaches("offline")
    const { reason } = registry.get(statusAtom)
    expect(reason).toContain("authenticate refused")
    await run(Effect.zipRight(network.connect("a", "b"), startNode(network.transport("b"))))
    await reaches("online")
    nodeOf(registry.get(nodeAtom)).links.gaveUp({ reason, permanent: true })
    await run(network.disconnect("a", "b"))
    await reaches("failed")
    expect(values.map(({ state }) => state)).toEqual(["connecting", "offline", "online", "failed"])
    expect(registry.get(statusAtom).reason).toBe(reason)
  })

  it("is failed when the layer fails, whose error calls get, until another layer is set", async () => {
    await peerOf("a")
    const { registry, client, reaches } = open(layerOf("a", { maxSize: -1 }))
    await expect(client.publish("lost")).rejects.toMatchObject({ _tag: "InvalidOption" })
    expect(registry.get(statusAtom)).toMatchObject({ state: "failed", reason: expect.stringContaining("maxSize") })
    registry.set(layerAtom, layerOf("a"))
    await reaches("online")
  })
})

describe("changing the layer", () => {
  const stuck = Layer.effect(Broadcast, Effect.never)

  it("closes the old node, empties the atoms, and keeps the listeners", async () => {
    const { registry, client, peer, send, watch, holds } = await linked()
    const next = await peerOf("b")
    const heard = []
    client.onMessage((message) => heard.push(text(message)))
    watch(topicAtom("t"))
    await send(["old"], "t")
    await holds(["old"])
    registry.set(layerAtom, layerOf("b"))
    await client.publish("new", { topic: "t" })
    await holds(["new"])
    await holds(["new"], topicAtom("t"))
    await until(() => expect(next.texts()).toEqual(["new"]))
    await until(() => expect(peer.eventsOf("LinkDown")).toHaveLength(1))
    expect(peer.texts()).toEqual([])
    expect(heard).toEqual(["old", "new"])
  })

  it.each(["before", "after"])("a call made %s the old layer was set never reaches the new room", async (when) => {
    const next = await peerOf("b")
    const started = Effect.unsafeMakeLatch()
    const old = Layer.provide(stuck, Layer.effectDiscard(started.open))
    const { registry, client } = open(when === "after" ? old : undefined)
    const call = client.publish("for the old room")
    registry.set(layerAtom, old)
    await run(started.await)
    registry.set(layerAtom, layerOf("b"))
    await expect(call).rejects.toMatchObject({ _tag: "NodeStopped" })
    await client.publish("for the new room")
    await until(() => expect(next.texts()).toEqual(["for the new room"]))
  })

  it("starts the new node only once the old one has closed", async () => {
    const log = []
    const note = (line) => Effect.sync(() => log.push(line))
    const slow = (name) => {
      const closing = Effect.zipRight(
        Effect.promise(() => new Promise(setImmediate)),
        note(`${name} closed`)
      )
      return Layer.provide(
        layerOf(name),
        Layer.scopedDiscard(Effect.acquireRelease(note(`${name} opened`), () => closing))
      )
    }
    const { registry, client } = open(slow("a"))
    await client.run(Effect.void)
    registry.set(layerAtom, slow("b"))
    await client.run(Effect.void)
    expect(log).toEqual(["a opened", "a closed", "b opened"])
  })
})

describe("the client, for libraries", () => {
  it("hears direct messages and events, and keeps a port open from one node to the next", async () => {
    await run(network.connect("a", "b"))
    const [a, b] = [open(layerOf("a")), open(layerOf("b"))]
    const [direct, tags, facts] = [[], [], new Map()]
    b.client.onDirect((message) => direct.push(text(message)))
    b.client.onEvent(({ _tag }) => tags.push(_tag))
    b.client.port("notes", { member: (id, member) => (member ? facts.set(id, member.fact) : facts.delete(id)) })
    a.client.port("notes", {}).setFact(bytes("mine"))
    const ids = []
    for (const layer of [undefined, layerOf("a")]) {
      if (layer) a.registry.set(layerAtom, layer)
      await a.client.flush()
      ids.push(a.registry.get(nodeAtom).id)
      await until(() => expect([facts.get(ids.at(-1)), facts.size]).toEqual([bytes("mine"), 2]))
      await a.client.send(b.registry.get(nodeAtom).id, "psst")
      await until(() => expect(direct).toHaveLength(ids.length))
    }
    expect([new Set(ids).size, tags]).toEqual([2, ["LinkUp", "LinkDown", "LinkUp"]])
  })
})
