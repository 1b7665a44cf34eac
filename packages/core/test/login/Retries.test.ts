/** Which refusals of a login stop a client, and which it tries again. */
import { Effect } from "effect"
import { expect, it } from "vitest"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { LoginRefused } from "../../src/index.js"
import { EPOCH, guarded, usersOn } from "./Logins.js"

const EXPIRED = JSON.stringify({ user: "a", expiresAt: EPOCH - 1 })
const GOOD = JSON.stringify({ user: "a" })

const client = async (login, ofRelay = {}) => {
  const f = await guarded()
  const server = await f.relay("R", ofRelay)
  const a = await f.member("a", { login })
  /** Dials once, and gives how that ended. */
  const dial = async () => {
    await Promise.all([f.cut("aR"), f.time.run(10)])
    const before = a.eventsOf("LinkFailed").length
    await Promise.all([f.link("aR"), f.time.run(100)])
    return a.eventsOf("LinkFailed")[before] ?? (a.node[NodeKey].isLinked && "in")
  }
  return { ...f, a, dial, server }
}

const final = (words) => expect.objectContaining({ permanent: true, reason: expect.stringContaining(words) })
const passing = (words) => expect.objectContaining({ permanent: false, reason: expect.stringContaining(words) })

it("a fixed login that has expired is final", async () => {
  expect(await (await client(EXPIRED)).dial()).toEqual(final("the login has expired"))
})

it("a fixed login whose access ran out during a sleep is tried again", async () => {
  const f = await guarded()
  await f.relay("R", { authorize: () => ({ user: "a", expiresAt: EPOCH + f.time.now + 2000 }) })
  const a = await f.member("a", { login: "a session id" })
  await Promise.all([f.link("aR"), f.time.run(500)])
  a.freeze()
  await f.time.run(4000)
  a.thaw()
  await f.time.run(5000)
  expect([a.eventsOf("LinkDown"), a.node[NodeKey].isLinked]).toEqual([[passing("expired")], true])
})

it("a function that gives an expired login is tried again, and is given up after ten minutes of the same one", async () => {
  let login = EXPIRED
  const { dial, time, cut } = await client(() => login)
  // The network in memory would redial ten times a second meanwhile.
  const wait = (millis) => Promise.all([cut("aR"), time.run(millis)])
  expect(await dial()).toEqual(passing("expired"))
  await wait(540_000)
  expect(await dial()).toEqual(passing("expired"))
  login = GOOD
  expect(await dial()).toBe("in")
  login = EXPIRED
  await wait(120_000)
  expect(await dial()).toEqual(passing("expired"))
  await wait(600_000)
  expect(await dial()).toEqual(final("expired"))
})

it.each([null, undefined, ""])("a function that had a login and gives %j at a redial is tried again", async (none) => {
  let login = GOOD
  const { dial } = await client(() => login)
  expect(await dial()).toBe("in")
  login = none
  expect(await dial()).toEqual(passing("trying again"))
  login = GOOD
  expect(await dial()).toBe("in")
})

it("at the first dial, null is tried again, and a guest is refused for good", async () => {
  expect(await (await client(() => null)).dial()).toEqual(passing("needs a login"))
  expect(await (await client(() => undefined)).dial()).toEqual(final("needs a login"))
  expect(await (await client(() => null, { authorize: () => ({}) })).dial()).toBe("in")
})

it.each(["a dial", "a renewal"])("LoginRefused at %s stops the node with its reason", async (when) => {
  let calls = 0
  const login = async () => {
    if (when === "a dial" || calls++ > 0) throw new LoginRefused("you have signed out")
    return JSON.stringify({ user: "a", expiresAt: EPOCH + 4000 })
  }
  const { a, dial, time } = await client(login)
  await dial()
  await time.run(3000)
  expect(a.node[NodeKey].stopped).toMatchObject({ reason: "refused", message: expect.stringContaining("signed out") })
})

it("failures of authorize count towards maxFailedLogins, and keep an address out for only ten seconds", async () => {
  let calls = 0
  const authorize = () => (++calls <= 2 ? Promise.reject(new Error("down")) : { user: "a" })
  const { a, dial, time, server } = await client(GOOD, { authorize, maxFailedLogins: 2 })
  const { attach } = server.relay
  server.relay.attach = (room, link) => attach(room, { ...link, source: "192.0.2.1" })
  const failed = passing("authorize failed")
  for (let i = 0; i < 3; i++) await dial()
  expect([...a.eventsOf("LinkFailed").slice(0, 3), calls]).toEqual([failed, failed, passing("too many logins"), 2])
  await time.run(10_000)
  expect(await dial()).toBe("in")
})

/** A client that keeps dialling. Call number `n` of its login function takes `delayOf(n)` milliseconds, or for ever. */
const slowClient = async (delayOf, answer = (_: number) => GOOD) => {
  const calls = { made: 0, interrupted: 0 }
  const login = Effect.suspend(() => Effect.sleep(delayOf(++calls.made))).pipe(
    Effect.map(() => answer(it.time.now)),
    Effect.onInterrupt(() => Effect.sync(() => calls.interrupted++))
  )
  const it = await client(login)
  await it.link("aR")
  return { ...it, calls, isIn: () => it.a.node[NodeKey].isLinked }
}

it("a login that takes longer than a handshake is used by the next attempt, and the first says why it ended", async () => {
  const { a, time, calls, isIn } = await slowClient(() => 12_000)
  await time.run(13_000)
  expect([isIn(), calls.made, a.eventsOf("LinkFailed")]).toEqual([true, 1, [passing("login")]])
})

it("a link that is cut while the login function runs says what it was waiting for", async () => {
  const { a, time, cut } = await slowClient(() => 12_000)
  await time.run(1000)
  await Promise.all([cut("aR"), time.run(100)])
  expect(a.eventsOf("LinkFailed")).toEqual([passing("while waiting for the app's login function")])
})

it("a login that never answers is interrupted and called again", async () => {
  const { time, calls, isIn } = await slowClient((n) => (n === 1 ? Number.POSITIVE_INFINITY : 0))
  await time.run(22_000)
  expect([isIn(), calls]).toEqual([true, { made: 2, interrupted: 1 }])
})

it("a login that always takes 50 s gets in, because each call is given more time than the last", async () => {
  const { time, calls, isIn } = await slowClient(() => 50_000)
  await time.run(120_000)
  expect([isIn(), calls.made]).toEqual([true, 3])
})

it("a late login that has lain unused for over a minute is not sent", async () => {
  const { time, cut, dial, calls } = await slowClient((n) => (n === 1 ? 12_000 : 0))
  await time.run(1000)
  await Promise.all([cut("aR"), time.run(80_000)])
  expect([await dial(), calls.made]).toEqual(["in", 2])
})

it("a slow login is renewed without a break", async () => {
  const lasting = (now) => JSON.stringify({ user: "a", expiresAt: EPOCH + now + 60_000 })
  const { a, time, isIn } = await slowClient(() => 12_000, lasting)
  await time.run(200_000)
  expect([isIn(), a.eventsOf("LinkDown")]).toEqual([true, []])
})

it("a node that stops for good is told that the others have left, since it will not hear of them again", async () => {
  let calls = 0
  const { a, user, dial, time } = await client(async () => {
    if (calls++ > 0) throw new LoginRefused("you have signed out")
    return JSON.stringify({ user: "a", expiresAt: EPOCH + 4000 })
  })
  const people = await a.presence()
  await user("b", "R")
  await dial()
  await time.run(1000)
  expect(await usersOn(people)).toEqual(["a", "b"])
  await time.run(2000)
  const left = people.news.filter(({ _tag }) => _tag === "Left").map(({ peer }) => peer.user)
  expect([await usersOn(people), left]).toEqual([["a"], ["b"]])
})
