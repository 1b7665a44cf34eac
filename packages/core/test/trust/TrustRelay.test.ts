import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { mesh } from "../Mesh.js"
import { author, rogue } from "./Rogue.js"
import { flipped } from "./Wire.js"

it.scoped.each([
  { trustRelay: true, dialed: true, relay: true, taken: ["forged"] },
  { trustRelay: undefined, dialed: true, relay: true, taken: [] },
  { trustRelay: true, dialed: false, relay: true, taken: [] },
  { trustRelay: true, dialed: true, relay: false, taken: [] }
])(
  "trustRelay $trustRelay, dialled $dialed, relay $relay: a false signature delivers $taken, and goes no further",
  (it) =>
    Effect.gen(function* () {
      const { a, b } = (yield* mesh("ab", { trustRelay: it.trustRelay })).nodes
      const neighbour = yield* rogue(a, { dialed: it.dialed, claims: () => ({ relay: it.relay }) })
      const real = author().message("forged")
      yield* neighbour.send({ ...real, signature: flipped(real.signature, 40) })
      expect([a.texts(), b.texts()]).toEqual([it.taken, []])
    })
)
