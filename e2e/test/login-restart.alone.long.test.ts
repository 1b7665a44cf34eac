import { generateSecret } from "@floodmesh/core"
import { NatsTransport } from "@floodmesh/transport-nats"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Fiber, type Scope } from "effect"
import { describe, expect, it } from "vitest"
import { describeWithNats } from "../../packages/transport-nats/test/Nats.js"
import { authorize, closable, eventually, lasting, member, relayWith, run, token } from "./Members.js"

type Running = Effect.Effect.Success<ReturnType<typeof relayWith>>
/** Starts a relay on a port. `first` is the URL of the room's first relay, unless this is that one. */
type Start = (port: number, first: string | undefined) => Effect.Effect<Running, unknown, Scope.Scope>

const USERS = ["ada", "bob", "cy"]

/**
 * Three members with logins of 2 s publish all the time, spread over `count` relays. Each relay in turn goes down until
 * its members' logins have run out. In the end everyone has every message, once, in order and with its user.
 */
const expectGuarantee = (kind: string, count: number, start: Start) =>
  Effect.gen(function* () {
    const secret = kind === "private" ? generateSecret() : undefined
    const relays: Array<Running> = []
    while (relays.length < count) relays.push(yield* start(0, relays[0]?.url))
    const members = yield* Effect.forEach(USERS, (user, i) =>
      member([relays[i % count].url], { secret, login: lasting(2000, user) })
    )
    const allOnline = eventually(() => expect(members.map(({ users }) => users())).toEqual(USERS.map(() => USERS)))
    yield* allOnline

    let sent = 0
    const round = Effect.suspend(() => Effect.forEach(members, ({ say }) => say(String(sent)))).pipe(
      Effect.tap(() => sent++),
      Effect.uninterruptible
    )
    const publishing = yield* Effect.fork(Effect.forever(Effect.delay(round, 20)))
    const rounds = (more: number) => {
      const target = sent + more
      return eventually(() => expect(sent).toBeGreaterThan(target))
    }
    for (const [i, { port, close }] of relays.entries()) {
      yield* rounds(25)
      yield* close
      yield* rounds(110)
      yield* start(port, i === 0 ? undefined : relays[0].url)
      for (const node of members) yield* node.awaitPeers(1)
      yield* allOnline
    }
    yield* rounds(25)
    yield* Fiber.interrupt(publishing)

    for (const [i, node] of members.entries()) {
      for (const user of USERS.filter((user) => user !== USERS[i])) {
        const heard = () => node.heardInOrder().filter((line) => line.startsWith(user))
        yield* eventually(() => expect(heard()).toEqual(Array.from({ length: sent }, (_, n) => `${user}: ${n}`)))
      }
      expect(node.messages).toHaveLength(2 * sent)
      expect(node.saw("Gap")).toEqual([])
      expect(node.saw("LinkDown")).not.toEqual([])
    }
  }).pipe(run)

describe.each(["public", "private"])("with logins, a %s room loses no message through the restart", (kind) => {
  it.concurrent("of a lone relay with a token", () => expectGuarantee(kind, 1, (port) => relayWith({ port, token })))

  it.concurrent("of a lone relay without one", () => expectGuarantee(kind, 1, (port) => relayWith({ port })))

  it.concurrent("of each of two peered relays", () =>
    expectGuarantee(kind, 2, (port, first) => relayWith({ port, token, peers: first ? [first] : [] })))

  describeWithNats("over NATS", (nats) => {
    it("of each of two relays", async () => {
      const { url } = await nats()
      await expectGuarantee(kind, 2, (port) =>
        closable(
          Effect.flatMap(NatsTransport.make({ urls: [url] }), (upstream) =>
            WebSocketRelay.make({ port, authorize, token, upstream })
          )
        )
      )
    })
  })
})
