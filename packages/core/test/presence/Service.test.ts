import { expect, it } from "@effect/vitest"
import { Registry } from "@effect-atom/atom"
import { Effect, Exit, Layer, Schema, Scope, TestClock } from "effect"
import { layerAtom, servicesAtom } from "../../src/atoms/index.js"
import { Broadcast, generateSecret, Service } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { mesh, record } from "../Mesh.js"
import { found, wiretap } from "../trust/Wire.js"

const Fields = Schema.Struct({ floor: Schema.Int, inks: Schema.Array(Schema.String) })
const Printer = Service.make("printer", 1, Fields)
const MONO = { floor: 1, inks: ["black"] }
const COLOUR = { floor: 2, inks: ["cyan", "magenta"] }

const spread = TestClock.adjust(200)

it.scoped("records are found by type and by field value, two hops away", () =>
  Effect.gen(function* () {
    const { a, b, c } = (yield* mesh("abc")).nodes
    yield* c.provide(Effect.all([Printer.advertise(MONO), Printer.advertise(COLOUR)]))
    yield* b.provide(Service.make("scanner", 1, Fields).advertise(MONO))
    yield* spread
    const [mono, colour] = [MONO, COLOUR].map((fields) => ({ peer: c.id, version: 1, fields }))
    expect(yield* a.provide(Printer.find())).toEqual([mono, colour])
    expect(yield* c.provide(Printer.find({ floor: 1 }))).toEqual([mono])
    expect(yield* a.provide(Printer.find({ inks: ["cyan", "magenta"] }))).toEqual([colour])
    expect(yield* a.provide(Printer.find({ floor: 1, inks: [] }))).toEqual([])
  })
)

it.scoped("a spectator cannot advertise", () =>
  Effect.gen(function* () {
    const network = yield* MemoryNetwork.make()
    const fan = Layer.provide(Broadcast.layer({ spectator: true }), network.transport("fan"))
    expect(yield* Effect.flip(Effect.provide(Printer.advertise(MONO), fan))).toMatchObject({ _tag: "Forbidden" })
  })
)

it.scoped("another version is found if its fields fit, and a misfit of this version is reported once", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    yield* b.provide(Service.make("printer", 2, Fields).advertise(MONO))
    for (const version of [1, 3]) yield* b.provide(Service.make("printer", version, Schema.String).advertise("x"))
    yield* spread
    for (const _ of [1, 2]) expect(yield* a.provide(Printer.find())).toEqual([{ peer: b.id, version: 2, fields: MONO }])
    yield* spread
    expect(a.eventsOf("Dropped")).toHaveLength(1)
  })
)

it.scoped("a record that is invalid or too large is refused, and the others stay", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    yield* b.provide(Printer.advertise(MONO))
    const refusals = yield* Effect.forEach(
      [
        Printer.advertise({ ...MONO, floor: 0.5 }),
        Printer.advertise({ ...MONO, inks: ["x".repeat(20_000)] }),
        Service.make("", 1, Fields).advertise(MONO),
        Service.make("printer", 1.5, Fields).advertise(MONO)
      ],
      (offer) => Effect.map(Effect.flip(b.provide(offer)), ({ _tag }) => _tag)
    )
    expect(refusals).toEqual(["InvalidMessage", "LimitExceeded", "InvalidOption", "InvalidOption"])
    yield* spread
    expect(yield* a.provide(Printer.find())).toMatchObject([{ fields: MONO }])
  })
)

it.scoped("first waits for a record, and fails if its node stops", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const wanted = yield* Effect.fork(a.provide(Printer.first({ floor: 2 })))
    const never = yield* Effect.fork(Effect.flip(a.provide(Printer.first({ floor: 3 }))))
    yield* spread
    yield* b.provide(Effect.all([Printer.advertise(MONO), Printer.advertise(COLOUR)]))
    yield* spread
    expect(yield* wanted).toEqual({ peer: b.id, version: 1, fields: COLOUR })
    yield* a.stop
    expect((yield* never)._tag).toBe("NodeStopped")
  })
)

it.scoped.each(["stops", "is cut off"])("a record goes with its scope, and when its node %s", (how) =>
  Effect.gen(function* () {
    const { nodes, network } = yield* mesh("abc")
    const { a, b, c } = nodes
    const lists = yield* a.provide(record(Printer.changes()))
    const scope = yield* Scope.make()
    for (const step of [
      Effect.void,
      c.provide(Printer.advertise(MONO)),
      c.provide(Scope.extend(Printer.advertise(COLOUR), scope)),
      b.provide(Service.make("scanner", 1, Fields).advertise(MONO)),
      Scope.close(scope, Exit.void),
      how === "stops" ? c.stop : network.disconnect("b", "c")
    ]) {
      yield* Effect.zipRight(step, TestClock.adjust(2000))
    }
    expect(lists.map((list) => list.map(({ fields }) => fields.floor))).toEqual([[], [1], [1, 2], [1], []])
  })
)

it.scoped("the atom follows the records that match, and an equal query gives the same atom", () =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("ab")).nodes
    const registry = yield* Effect.acquireRelease(Effect.sync(Registry.make), (held) =>
      Effect.sync(() => held.dispose())
    )
    const atom = servicesAtom(Printer, { floor: 2 })
    expect(servicesAtom(Printer, { floor: 2 })).toBe(atom)
    expect(servicesAtom(Printer, { floor: 1 })).not.toBe(atom)
    expect(servicesAtom(Printer, { inks: ["black"] })).toBe(servicesAtom(Printer, { inks: ["black"] }))
    registry.mount(atom)
    expect(registry.get(atom)).toEqual([])
    registry.set(layerAtom, Layer.succeed(Broadcast, a))
    const holds = (value) =>
      Effect.promise(() => expect.poll(() => registry.get(atom), { timeout: 10_000 }).toEqual(value))
    yield* b.provide(Effect.all([Printer.advertise(MONO), Printer.advertise(COLOUR)]))
    yield* Effect.zipRight(spread, holds([{ peer: b.id, version: 1, fields: COLOUR }]))
    yield* b.stop
    yield* Effect.zipRight(TestClock.adjust(2000), holds([]))
  })
)

it.scoped.each([
  { room: "public", secret: undefined, readable: ["type", "field"] },
  { room: "private", secret: generateSecret(), readable: [] }
])("in a $room room, whoever forwards a record can read: $readable", ({ secret, readable }) =>
  Effect.gen(function* () {
    const { a, b } = (yield* mesh("a b", { secret, encrypt: false })).nodes
    const lists = yield* b.provide(record(Printer.changes()))
    const { recorded, carry } = yield* wiretap(a, b)
    yield* a.provide(Printer.advertise(COLOUR))
    yield* Effect.all([spread, carry, spread])
    expect(lists.at(-1)).toMatchObject([{ fields: COLOUR }])
    expect(found({ type: "printer", field: "magenta" }, recorded.flat())).toEqual(readable)
  })
)
