/**
 *   ada ── relay a ── relay b ── bob
 *    └─ host ─┘
 */
import { type BroadcastOptions, generateSecret } from "@floodmesh/core"
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { eventually, lasting, listener, loginOf, member, relayWith, run, token } from "./Members.js"

const LIFETIME = 2000

describe.concurrent.each(["public", "private"])("with logins of 2 s in a %s room", (kind) => {
  const roomWith = (login: BroadcastOptions["login"]) =>
    Effect.gen(function* () {
      const secret = kind === "private" ? generateSecret() : undefined
      const a = yield* relayWith({ token })
      const b = yield* relayWith({ token, peers: [a.url] })
      const host = yield* listener(a.url, { secret, login: lasting(LIFETIME, "host") })
      const bob = yield* member([b.url], { secret, login: lasting(LIFETIME, "bob") })
      const ada = yield* member([a.url, host.url], { secret, login })
      for (const node of [ada, bob, host]) yield* eventually(() => expect(node.users()).toEqual(["ada", "bob", "host"]))
      return { relays: [a, b], ada, bob, host }
    })

  it("members that renew stay linked for eight lifetimes, and miss nothing", () =>
    Effect.gen(function* () {
      const { ada, bob, host } = yield* roomWith(lasting(LIFETIME, "ada"))
      const texts: Array<string> = []
      for (const end = Date.now() + 8 * LIFETIME; Date.now() < end; yield* Effect.sleep(20)) {
        const text = String(texts.length)
        texts.push(text)
        yield* Effect.all([ada.say(text), bob.say(text)])
      }
      for (const [node, user] of [
        [ada, "bob"],
        [bob, "ada"],
        [host, "ada"],
        [host, "bob"]
      ] as const) {
        const heard = () => node.heardInOrder().filter((line) => line.startsWith(user))
        yield* eventually(() => expect(heard()).toEqual(texts.map((text) => `${user}: ${text}`)))
        expect([...node.saw("LinkDown"), ...node.saw("Gap"), ...node.saw("Dropped")]).toEqual([])
        expect(node.changes.filter(({ _tag }) => _tag === "Left")).toEqual([])
      }
    }).pipe(run))

  it("one that cannot renew is off every roster within 3 s of expiry, and catches up once it can", () =>
    Effect.gen(function* () {
      let [canRenew, expiresAt, room] = [true, 0, ""]
      const { relays, ada, bob, host } = yield* roomWith((about) => {
        if (!canRenew) return Effect.fail("the app server is down")
        room = about.room
        expiresAt = Date.now() + LIFETIME
        return loginOf({ user: "ada", expiresAt })
      })
      canRenew = false
      for (const node of [bob, host]) yield* eventually(() => expect(node.users()).toEqual(["bob", "host"]))
      for (const relay of relays) {
        const users = async () => (await Effect.runPromise(relay.peers(room))).map(({ user }) => user).sort()
        yield* eventually(async () => expect(await users()).toEqual(["bob", "host"]))
      }
      yield* eventually(() => expect(Effect.runSync(ada.peers)).toEqual([]))
      expect(Date.now() - expiresAt).toBeGreaterThanOrEqual(-100)
      expect(Date.now() - expiresAt).toBeLessThan(3000)

      yield* ada.say("while out")
      yield* bob.say("while Ada is out")
      yield* eventually(() => expect(host.heard()).toEqual(["bob: while Ada is out"]))
      expect(ada.heard()).toEqual([])
      canRenew = true
      yield* eventually(() =>
        expect([ada.heard(), bob.heard()]).toEqual([["bob: while Ada is out"], ["ada: while out"]])
      )
    }).pipe(run))
})
