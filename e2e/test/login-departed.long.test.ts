import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"
import { eventually, lasting, loginOf, member, relayWith, run, token } from "./Members.js"

describe.concurrent("a message whose author left before a lone relay restarted", () => {
  /** Bob has Ada's message, and Cy was cut off when she published it. Gives Cy, once the relay is back. */
  const missed = (options: { token?: typeof token; retention?: number }, lifetime: number) =>
    Effect.gen(function* () {
      const relay = yield* relayWith(options)
      const line = yield* proxy(relay.port)
      const bob = yield* member([relay.url], { login: loginOf({ user: "bob" }), retention: options.retention })
      const cy = yield* member([line.url], { login: loginOf({ user: "cy" }), retention: options.retention })
      const ada = yield* member([relay.url], { login: lasting(lifetime, "ada") })
      Object.assign(line, { target: undefined }).cut()
      yield* ada.say("goodbye")
      yield* eventually(() => expect(bob.heard()).toEqual(["ada: goodbye"]))
      yield* ada.close
      yield* relay.close
      const closedAt = Date.now()
      if (lifetime < 60_000) yield* eventually(() => expect(Date.now()).toBeGreaterThan(closedAt + lifetime))
      yield* relayWith({ ...options, port: relay.port })
      line.target = relay.port
      return { cy, gap: { origin: ada.id, first: 0, last: 0 } }
    })

  it("arrives if the relay has a token and the author's login still lasts", () =>
    Effect.gen(function* () {
      const { cy } = yield* missed({ token }, 60_000)
      yield* eventually(() => expect(cy.heard()).toEqual(["ada: goodbye"]))
    }).pipe(run))

  it.each([
    ["the relay has no token", {}, 60_000],
    ["the author's login has expired", { token }, 2000]
  ])("is a Gap, once its retention is over, if %s", (_, options, lifetime) =>
    Effect.gen(function* () {
      const { cy, gap } = yield* missed({ ...options, retention: 15_000 }, lifetime)
      yield* eventually(() => expect(cy.saw("Gap")).toMatchObject([gap]))
      expect(cy.heard()).toEqual([])
    }).pipe(run)
  )
})
