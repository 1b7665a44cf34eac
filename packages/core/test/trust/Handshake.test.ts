import { describe, expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { privateRoomName, sharedKeys } from "../../src/crypto/Secret.js"
import { generateSecret } from "../../src/index.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { author, rogue } from "./Rogue.js"
import { flipped, plug, wiretap } from "./Wire.js"

/** The rogue sends a good message all the same, and must be told why, be sent nothing, and not be heard. */
const expectRefused = (node, liar, reason: string) =>
  Effect.gen(function* () {
    yield* node.publish(bytes("for members"))
    yield* liar.send(liar.message("let me in"))
    expect(liar.refusal()).toEqual({ reason: expect.stringContaining(reason), permanent: true })
    expect(liar.wire.end).toBeDefined()
    expect([liar.items(), node.texts(), node.eventsOf("LinkUp"), yield* node.peers]).toEqual([[], [], [], []])
  })

const expectAccepted = (node, guest) =>
  Effect.gen(function* () {
    yield* guest.send(guest.message("hello"))
    expect([node.texts(), yield* node.peers]).toEqual([["hello"], [guest.id]])
  })

describe.each([true, false])("when the neighbour starts the key exchange: %s", (initiator) => {
  it.scoped.each([
    { what: "signed with another key", claims: (victim) => () => ({ id: victim.key.publicKey }) },
    { what: "not signed", claims: (victim) => () => ({ id: victim.key.publicKey, signature: undefined }) },
    { what: "with its owner's proof from another link", claims: (victim) => () => victim.credentials },
    { what: "that is missing", claims: () => () => ({ id: undefined }) },
    {
      what: "for which anyone can sign",
      claims: () => () => ({ id: flipped(new Uint8Array(32), 0), signature: flipped(new Uint8Array(64), 0) })
    }
  ])("a peer id $what is refused before authenticate hears of it", ({ claims }) =>
    Effect.gen(function* () {
      const asked = []
      const authenticate = ({ id }) => Effect.sync(() => asked.push(id) > 0)
      const { a, b } = (yield* mesh("a b", { authenticate })).nodes
      const victim = yield* rogue(b, { initiator })
      yield* expectAccepted(b, victim)
      yield* expectRefused(a, yield* rogue(a, { initiator, claims: claims(victim) }), "the peer id was not proven")
      expect(asked).toEqual([victim.id])
    })
  )

  const secret = generateSecret()
  const keys = sharedKeys(secret, "room default")
  const wrong = sharedKeys(generateSecret(), "room default").proof
  const member = () => author(privateRoomName(keys), keys.sealing)

  it.scoped.each([
    { what: "a wrong secret", claims: () => (prove) => ({ roomProof: prove(wrong) }) },
    { what: "no secret", claims: () => () => ({}) },
    {
      what: "a member's proof from another link",
      claims: (guest) => () => ({ roomProof: guest.credentials.roomProof })
    },
    { what: "a claim to be a relay", claims: () => (prove) => ({ relay: true, tokenProof: prove(wrong) }) }
  ])("$what does not open a private room whose name is known", ({ claims }) =>
    Effect.gen(function* () {
      const { a, b } = (yield* mesh("a b", { secret })).nodes
      const guest = yield* rogue(b, { initiator, as: member(), claims: (prove) => ({ roomProof: prove(keys.proof) }) })
      yield* expectAccepted(b, guest)
      const liar = yield* rogue(a, { initiator, as: member(), claims: claims(guest) })
      yield* expectRefused(a, liar, "its secret was not proven")
    })
  )
})

it.scoped("a node with a wrong secret, or none, is told that it is in another room", () =>
  Effect.gen(function* () {
    const { nodes, start } = yield* mesh("a", { secret: generateSecret() })
    for (const secret of [generateSecret(), undefined]) {
      const stranger = yield* start("stranger", { secret })
      yield* wiretap(stranger, nodes.a)
      expect(stranger.reported).toMatchObject([{ reason: "the neighbour is in another room", permanent: true }])
    }
    const friend = yield* start("friend")
    yield* wiretap(friend, nodes.a)
    expect(nodes.a.eventsOf("LinkUp")).toMatchObject([{ peer: friend.id }])
  })
)

it.scoped("a legacy link, which proves nothing, cannot enter a private room", () =>
  Effect.gen(function* () {
    const { nodes, start } = yield* mesh("a", { acceptUnsigned: true })
    const hidden = yield* start("b", { secret: generateSecret() })
    const ends = yield* Effect.forEach([nodes.a, hidden], (node) => plug(node, { kind: "legacy" }))
    yield* settle
    expect(ends.map(({ end }) => end?.permanent)).toEqual([undefined, true])
    expect(yield* hidden.peers).toEqual([])
  })
)

it.scoped.each([true, false])("a recorded handshake, played again, opens no link (encrypt: %s)", (encrypt) =>
  Effect.gen(function* () {
    const { a, b, c } = (yield* mesh("a b c", { encrypt })).nodes
    const { ends, recorded, carry } = yield* wiretap(a, b)
    for (const node of [a, b]) yield* node.publish(bytes("once"))
    yield* carry
    expect([a.texts(), b.texts()]).toEqual([["once"], ["once"]])
    for (const end of ends) end.hangUp()
    // The roles are drawn anew each time, so several tries meet the role that the recording needs.
    for (let i = 0; i < 8; i++) {
      for (const [node, side] of [
        [b, 0],
        [a, 1],
        [c, 0],
        [c, 1]
      ] as const) {
        const wire = yield* plug(node)
        for (const frame of recorded[side]) yield* Effect.map(settle, () => wire.send(frame))
        yield* settle
        expect(wire.end).toBeDefined()
      }
    }
    expect([a, b, c].map((node) => [node.eventsOf("LinkUp").length, node.received.length])).toEqual([
      [1, 1],
      [1, 1],
      [0, 0]
    ])
  })
)

it.scoped("a node's own frames, sent back to it on one link or across two, open no link", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a")).nodes
    const mirror = yield* plug(a)
    for (let i = 0; i < 4; i++) yield* Effect.map(settle, () => mirror.frames.splice(0).forEach(mirror.send))
    const { ends } = yield* wiretap(a, a)
    yield* TestClock.adjust("11 seconds")
    expect([mirror, ...ends].map(({ end }) => end !== undefined)).toEqual([true, true, true])
    expect(a.eventsOf("LinkUp")).toEqual([])
  })
)

it.scoped.each([
  { what: "both hellos", options: [true, true], sides: [0, 1] },
  { what: "the hello of the one node that wants encryption", options: [true, false], sides: [0] }
])("changing $what to ask for none fails the handshake", ({ options, sides }) =>
  Effect.gen(function* () {
    const { start } = yield* mesh("")
    const [a, b] = yield* Effect.forEach(options, (encrypt, i) => start(`${i}`, { encrypt }))
    const rewrite = (change) => (frame, side, index) => [
      index === 0 && sides.includes(side) ? Proto.Hello.encode({ ...Proto.Hello.decode(frame), ...change }) : frame
    ]
    yield* wiretap(a, b, rewrite({ plain: true }))
    expect([a, b].map((node) => node.eventsOf("LinkUp"))).toEqual([[], []])
    expect([a, b].flatMap((node) => node.eventsOf("LinkFailed").map(({ reason }) => reason))).toContain(
      "the handshake failed: the key exchange failed"
    )
    yield* wiretap(a, b, rewrite({}))
    expect(yield* a.peers).toEqual([b.id])
  })
)

it.scoped("a neighbour that goes on without encryption is cut off, unless the node chose that too", () =>
  Effect.gen(function* () {
    const { nodes, start } = yield* mesh("a")
    const liar = yield* rogue(nodes.a, { plain: true })
    yield* liar.send(liar.message("in the clear"))
    expect(liar.wire.end).toEqual({ reason: "a frame did not decrypt" })
    expect([nodes.a.texts(), nodes.a.eventsOf("LinkUp")]).toEqual([[], []])
    const b = yield* start("b", { encrypt: false })
    yield* expectAccepted(b, yield* rogue(b, { plain: true }))
  })
)

it.scoped.each([
  { what: "left alone", meddle: (first, second) => [first, second], delivered: ["1", "2"] },
  { what: "changed", meddle: (first, second) => [flipped(first), second], delivered: [] },
  { what: "cut short", meddle: (first, second) => [first.subarray(0, -1), second], delivered: [] },
  { what: "left out", meddle: (_, second) => [second], delivered: [] },
  { what: "repeated", meddle: (first, second) => [first, first, second], delivered: ["1"] }
])("an encrypted frame that is $what lets through $delivered", ({ meddle, delivered }) =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("a b")).nodes
    const { ends } = yield* wiretap(a, b)
    for (const text of ["1", "2"]) yield* Effect.zipRight(a.publish(bytes(text)), settle)
    for (const frame of meddle(...ends[0].frames))
      yield* Effect.zipRight(
        Effect.sync(() => ends[1].send(frame)),
        settle
      )
    expect(b.texts()).toEqual(delivered)
    expect(ends[1].end?.reason).toBe(delivered.length === 2 ? undefined : "a frame did not decrypt")
  })
)
