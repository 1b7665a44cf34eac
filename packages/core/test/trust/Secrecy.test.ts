import { inspect } from "node:util"
import { expect, it } from "@effect/vitest"
import { Effect, Logger, LogLevel, Redacted, Schema, TestClock } from "effect"
import { afterEach, vi } from "vitest"
import { Cipher } from "../../src/crypto/Noise.js"
import { identitySeed, sharedKeys } from "../../src/crypto/Secret.js"
import { generateSecret, Presence, PresenceLive, Relay } from "../../src/index.js"
import { AssembledNode } from "../../src/node/Assembly.js"
import { Store } from "../../src/router/queue/Store.js"
import { toHex } from "../../src/wire/Bytes.js"
import { bytes, mesh } from "../Mesh.js"
import { room } from "../presence/Room.js"
import { rogue } from "./Rogue.js"
import { found, wiretap } from "./Wire.js"

afterEach(() => void vi.restoreAllMocks())

const said = {
  payload: "a kept payload",
  transient: "a transient payload",
  topic: "a message's topic",
  joined: "a joined topic",
  state: "a peer's state"
}
const Text = Schema.String
const presenceOf = (node) => node.provide(Effect.provide(Presence, PresenceLive))

/** Has `a` say all of `said`, and checks that `b` has it after `carry`. */
const converse = (a, b, carry) =>
  Effect.gen(function* () {
    const [ours, theirs] = [yield* presenceOf(a), yield* presenceOf(b)]
    yield* a.publish(bytes(said.payload), { topic: said.topic })
    yield* a.publish(bytes(said.transient), { transient: true })
    yield* ours.join(said.joined)
    yield* ours.state(Text).set(said.state)
    yield* Effect.zipRight(TestClock.adjust(100), carry)
    expect(b.texts()).toEqual([said.payload, said.transient])
    expect((yield* theirs.online)[1]).toMatchObject({ state: said.state, topics: [said.joined] })
  })

it.scoped.each([
  { first: undefined, second: undefined, readable: false },
  { first: false, second: undefined, readable: false },
  { first: true, second: false, readable: false },
  { first: false, second: false, readable: true }
])("with encrypt $first and $second, a recording of the link is readable: $readable", ({ first, second, readable }) =>
  Effect.gen(function* () {
    const { start } = yield* mesh("")
    const [a, b] = [yield* start("a", { encrypt: first }), yield* start("b", { encrypt: second })]
    const { recorded, carry } = yield* wiretap(a, b)
    yield* converse(a, b, carry)
    const needles = { ...said, id: Buffer.from(a.id, "hex") }
    expect(found(needles, recorded.flat())).toEqual(readable ? Object.keys(needles) : [])
  })
)

/** All text and bytes that can be reached from a value, through any property or collection. */
const contents = (root: unknown) => {
  const values = new Set([root])
  const pieces: Array<string | Uint8Array> = []
  for (const value of values) {
    if (typeof value === "string" || value instanceof Uint8Array) pieces.push(value)
    else if (value instanceof Map || value instanceof Set) values.add([...value])
    else if (typeof value === "object" && value !== null) for (const part of Object.values(value)) values.add(part)
  }
  return pieces
}

/** A secret as typed, and each key that comes from it. */
const formsOf = (secret: Redacted.Redacted<string>, keys: Record<string, Uint8Array>) => ({
  text: Redacted.value(secret),
  ...keys,
  ...Object.fromEntries(Object.entries(keys).map(([name, key]) => [`${name} in hex`, toHex(key)]))
})

it.scoped.each([true, false])("a relay can read what passes through it only in a public room (private: %s)", (hidden) =>
  Effect.gen(function* () {
    const secret = generateSecret()
    const decrypted = vi.spyOn(Cipher.prototype, "decrypt")
    const started = vi.spyOn(AssembledNode.prototype, "deliver")
    const stored = []
    const { add } = Store.prototype
    // Taken as they come, since the store lets go of what every link has sent.
    vi.spyOn(Store.prototype, "add").mockImplementation(function (entry) {
      stored.push({ store: this, packet: entry.packet })
      add.call(this, entry)
    })
    const { start } = yield* mesh("")
    const options = { room: "the room's name", secret: hidden ? secret : undefined }
    const [a, b] = [yield* start("a", options), yield* start("b", options)]
    const relay = yield* Relay.make()
    const taps = [yield* wiretap(a, relay), yield* wiretap(b, relay)]
    const carry = Effect.forEach([...taps, ...taps, ...taps, ...taps], (tap) => tap.carry)
    yield* converse(a, b, carry)

    const node = started.mock.contexts.find(({ id }) => id === relay.id)
    const needles = {
      ...said,
      room: options.room,
      ...formsOf(secret, { key: sharedKeys(secret, `room ${options.room}`).sealing })
    }
    const hands = {
      frames: [decrypted.mock.results, taps.map(({ recorded }) => recorded)],
      store: stored.filter(({ store }) => store === node.router.store).map(({ packet }) => packet),
      records: node.router.records.graph.tables,
      memory: node
    }
    const expected = {
      frames: [...Object.keys(said), "room"],
      store: ["payload", "transient", "topic"],
      records: ["joined", "state"],
      memory: ["joined", "state", "room"]
    }
    for (const [place, held] of Object.entries(hands)) {
      expect(found(needles, contents(held)), place).toEqual(hidden ? [] : expect.arrayContaining(expected[place]))
    }
  })
)

it.scoped("no secret is in a log, an error, an event or a printed node, whatever goes wrong", () => {
  const lines: Array<string> = []
  const logger = Logger.map(Logger.logfmtLogger, (line) => lines.push(line))
  return Effect.gen(function* () {
    const [secret, identity, token] = [generateSecret(), generateSecret(), generateSecret()]
    const { network, start, a, b } = yield* room("ab", { secret })
    const nodes = [a, b, yield* start("x", { identity }), yield* start("y", { identity })]
    nodes.push(yield* start("z", { authenticate: () => Effect.fail("the directory is down") }))
    for (const [from, to] of ["xa", "yb", "za"]) yield* network.connect(from, to)
    yield* rogue(a)
    const relay = yield* Relay.make({ token })
    yield* rogue(relay, { room: "~relays" })
    yield* TestClock.adjust("3 seconds")
    const bare = Redacted.value(secret)
    const errors = yield* Effect.forEach(
      [
        mesh("a", { secret: bare as never }),
        mesh("a", { identity: Redacted.make(`${bare}!`) }),
        mesh("a", { secret, identity, room: "" }),
        Relay.make({ token: bare as never })
      ],
      Effect.flip
    )
    const deep = { depth: 20, showHidden: true, maxArrayLength: null, maxStringLength: null }
    const shown = [
      ...lines,
      inspect([errors, nodes.map(({ reported }) => reported), a, relay], deep),
      JSON.stringify(errors)
    ]
    const troubles = ["authenticate failed", "Another node runs", "secret was not proven", "same token"]
    expect(found({ ...troubles }, shown)).toHaveLength(troubles.length)
    expect(found(formsOf(secret, { key: sharedKeys(secret, "room default").sealing }), shown)).toEqual([])
    expect(found(formsOf(identity, { seed: identitySeed(identity) }), shown)).toEqual([])
    expect(found(formsOf(token, {}), shown)).toEqual([])
    // `inspect` writes bytes as a list of numbers.
    const digits = shown.join().replace(/\s/g, "")
    const keys = { sealing: sharedKeys(secret, "room default").sealing.join(), seed: identitySeed(identity).join() }
    expect(found(keys, [digits])).toEqual([])
  }).pipe(Logger.withMinimumLogLevel(LogLevel.All), Effect.provide(Logger.replace(Logger.defaultLogger, logger)))
})
