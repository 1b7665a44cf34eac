import { describe, expect, it } from "@effect/vitest"
import { Effect, Logger, TestClock } from "effect"
import { Relay } from "../../src/index.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle, text } from "../Mesh.js"
import { author, rogue } from "./Rogue.js"
import { flipped } from "./Wire.js"

describe("authenticate", () => {
  it.scoped.each(["dials", "is dialled"])("a refused peer that %s learns why, and nobody dials again", (role) =>
    Effect.gen(function* () {
      const { network, start, nodes } = yield* mesh("f s")
      const { f: friend, s: stranger } = nodes
      const asked = []
      const authenticate = (applicant) => Effect.sync(() => asked.push(applicant) > 0 && applicant.id === friend.id)
      const gate = yield* start("g", { authenticate })
      for (const name of "fs") yield* role === "dials" ? network.connect(name, "g") : network.connect("g", name)
      yield* stranger.publish(bytes("let me in"))
      yield* gate.publish(bytes("for friends"))
      yield* TestClock.adjust("10 seconds")
      expect(asked).toHaveLength(2)
      expect(asked).toContainEqual({ id: stranger.id, address: "memory:s", room: "default" })
      expect(stranger.reported).toMatchObject([
        { _tag: "LinkFailed", reason: expect.stringContaining("authenticate refused"), permanent: true }
      ])
      expect([gate.texts(), stranger.texts(), friend.texts()]).toEqual([[], [], ["for friends"]])
    })
  )

  it.scoped.each([
    { how: "fails", trouble: () => Effect.fail("private detail") },
    { how: "throws", trouble: () => JSON.parse("private detail") },
    { how: "never answers", trouble: () => Effect.never }
  ])("a hook that $how refuses that attempt only, and the peer is not told the cause", ({ trouble }) =>
    Effect.gen(function* () {
      const { network, start, nodes } = yield* mesh("a")
      let calls = 0
      const gate = yield* start("g", { authenticate: () => (calls++ === 0 ? trouble() : Effect.succeed(true)) })
      yield* network.connect("a", "g")
      yield* settle
      expect(yield* gate.peers).toEqual([])
      yield* TestClock.adjust("11 seconds")
      expect(nodes.a.reported).toMatchObject([{ _tag: "LinkFailed", permanent: false }, { _tag: "LinkUp" }])
      expect(JSON.stringify(nodes.a.reported)).not.toContain("private")
    }).pipe(Effect.provide(Logger.remove(Logger.defaultLogger)))
  )

  it.scoped.each([true, false])("what a peer sends before the answer counts only if that is yes: %s", (answer) =>
    Effect.gen(function* () {
      const { a } = (yield* mesh("a", { authenticate: () => Effect.delay(Effect.succeed(answer), 1000) })).nodes
      const eager = yield* rogue(a)
      yield* eager.send(eager.message("early"))
      expect([a.texts(), eager.wire.frames]).toEqual([[], []])
      yield* TestClock.adjust(1000)
      expect(a.texts()).toEqual(answer ? ["early"] : [])
    })
  )

  it.scoped("a relay asks about every client, also one that claims to be a relay", () =>
    Effect.gen(function* () {
      const friend = author()
      const relay = yield* Relay.make({ authenticate: ({ id }) => Effect.succeed(id === friend.id) })
      const callers = [{ as: friend }, {}, { claims: (prove) => ({ relay: true, tokenProof: prove(friend.key) }) }]
      const refusals = yield* Effect.forEach(callers, (how) =>
        Effect.map(rogue(relay, how), (r) => r.refusal()?.reason)
      )
      expect(refusals).toEqual([undefined, ...Array(2).fill("authenticate refused this peer")])
    })
  )
})

describe("validate", () => {
  /** a - b - c, where only `b` validates. */
  const line = (check) =>
    Effect.gen(function* () {
      const { network, start, nodes } = yield* mesh("a c")
      const b = yield* start("b", { validate: { chat: check } })
      for (const name of "ac") yield* network.connect(name, "b")
      yield* settle
      return { ...nodes, b }
    })

  it.scoped.each([
    { how: "says false", no: () => false },
    { how: "throws", no: () => JSON.parse("{") },
    { how: "gives a promise", no: async () => true }
  ])("when it $how, the message is neither delivered nor forwarded", ({ no }) =>
    Effect.gen(function* () {
      const { a, b, c } = yield* line((message) => text(message) === "good" || no())
      for (const word of ["bad", "good"]) yield* Effect.zipRight(a.publish(bytes(word), { topic: "chat" }), settle)
      expect([b.texts(), c.texts()]).toEqual([["good"], ["good"]])
      expect(b.eventsOf("Dropped")).toMatchObject([{ reason: "invalid", peer: a.id }])
    })
  )

  it.scoped("it leaves other topics alone, also those named like a property of every object", () =>
    Effect.gen(function* () {
      const { a, c } = yield* line(() => false)
      const topics = [undefined, "Chat", "constructor", "__proto__"]
      for (const topic of ["chat", ...topics]) yield* a.publish(bytes("hi"), { topic })
      yield* settle
      expect(c.received.map(({ topic }) => topic)).toEqual(topics)
    })
  )

  it.scoped("it sees each message once, and only after its signature has been checked", () =>
    Effect.gen(function* () {
      const seen = []
      const { b } = yield* line((message) => seen.push(message) === 0)
      const liar = yield* rogue(b)
      const victim = author()
      const real = victim.message("real", "chat")
      for (const envelope of [{ ...real, signature: flipped(real.signature, 40) }, real, real])
        yield* liar.send(envelope)
      expect(seen).toMatchObject([{ origin: victim.id, from: liar.id, topic: "chat", verified: true }])
    })
  )

  it.scoped("a bad message cannot travel on in a bundle of good ones", () =>
    Effect.gen(function* () {
      const { b, c } = yield* line((message) => text(message) === "good")
      const liar = yield* rogue(b)
      const data = Proto.Bundle.encode({ topic: "chat", messages: ["good", "bad", "good"].map(bytes) })
      yield* liar.send(liar.sign({ kind: Kind.kept, seqno: makeSeqno(liar.run, 0), count: 3, data }))
      expect([b.texts(), c.texts()]).toEqual([["good", "good"], []])
    })
  )

  it.scoped("it refuses the node's own message at publish, which leaves no hole", () =>
    Effect.gen(function* () {
      const { b, c } = yield* line((message) => text(message) === "good")
      const error = yield* Effect.flip(b.publish(bytes("bad"), { topic: "chat" }))
      yield* Effect.zipRight(b.publish(bytes("good"), { topic: "chat" }), settle)
      expect(error).toMatchObject({ _tag: "InvalidMessage", message: expect.stringContaining("chat") })
      expect(c.received.map((message) => [text(message), message.index])).toEqual([["good", 0]])
    })
  )
})
