/** Kicks on relays that have a database. No member is left to tell a relay of a kick, so only the database can. */
import { Effect } from "effect"
import { expect, it } from "vitest"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { MemoryDatabase } from "../../src/testing/index.js"
import { guarded } from "./Logins.js"

const OLD = JSON.stringify({ user: "bob", serial: 1 })
const NEW = JSON.stringify({ user: "bob", serial: 2 })
const KICKED = expect.stringContaining("kicked")

const withDatabase = async (options = {}) => {
  const f = await guarded()
  const database = await f.act(MemoryDatabase.make)
  let members = 0
  const enter = async (relay, login) => {
    const name = `m${members++}`
    const member = await f.member(name, { login })
    await Promise.all([f.link([name, relay]), f.time.run(100)])
    return member
  }
  /** Lets a new member dial and leave, and gives "in" or why it was refused. */
  const attempt = async (relay, login) => {
    const member = await enter(relay, login)
    const outcome = member.node[NodeKey].isLinked ? "in" : member.eventsOf("LinkFailed")[0]?.reason
    await Promise.all([member.stop(), f.time.run(100)])
    return outcome
  }
  return {
    ...f,
    database,
    enter,
    attempt,
    relay: (name, more = {}) => f.relay(name, { database, ...options, ...more }),
    kick: (it) => it.run(it.relay.kick("default", "bob")),
    stop: (it) => Promise.all([it.stop(), f.time.run(100)]),
    stored: () => f.act(database.kicks(2 ** 40, 10))
  }
}

it.each([
  ["with a token", {}],
  ["with no token", { token: undefined }]
])("a restarted relay %s refuses a kicked login hours later, and admits a new one", async (_, options) => {
  const { relay, attempt, kick, stop, time } = await withDatabase(options)
  const first = await relay("R")
  expect(await attempt("R", OLD)).toBe("in")
  await kick(first)
  await stop(first)
  await time.run(3 * 3_600_000)
  await relay("S")
  expect([await attempt("S", OLD), await attempt("S", NEW)]).toEqual([KICKED, "in"])
})

it("kick returns only once a slow database has saved it", async () => {
  const { relay, attempt, kick, database, stored, time } = await withDatabase()
  const saveKick = (row) => Effect.delay(database.saveKick(row), 500)
  const slow = await relay("R", { database: { ...database, saveKick } })
  await attempt("R", OLD)
  const [atReturn] = await Promise.all([kick(slow).then(stored), time.run(2000)])
  expect(atReturn).toMatchObject([{ room: "default", user: "bob", logins: [expect.stringMatching(/^[0-9a-f]{32}$/)] }])
})

it("a relay that shares only the database ends the user's link, and stores the login that it knows of", async () => {
  const { relay, enter, attempt, kick, time } = await withDatabase({ token: undefined })
  const [first] = [await relay("R"), await relay("S")]
  const bob = await enter("S", OLD)
  await kick(first)
  await time.run(5000)
  expect(bob.node[NodeKey].isLinked).toBe(false)
  expect([await attempt("R", OLD), await attempt("S", OLD), await attempt("S", NEW)]).toEqual([KICKED, KICKED, "in"])
})

it("a kick during an outage takes effect at once, and is saved afterwards", async () => {
  const { relay, attempt, kick, database, stored, act, time } = await withDatabase()
  const first = await relay("R")
  await attempt("R", OLD)
  await act(database.setAvailable(false))
  await kick(first)
  expect(await attempt("R", OLD)).toEqual(KICKED)
  await time.run(60_000)
  await act(database.setAvailable(true))
  await time.run(3000)
  expect(await stored()).toMatchObject([{ user: "bob", logins: [expect.any(String)] }])
})

it("a relay that cannot read its kicks tells clients to try again, until it can", async () => {
  const { relay, attempt, enter, database, act, time } = await withDatabase()
  await act(database.setAvailable(false))
  await relay("R")
  const [refusal] = (await enter("R", NEW)).eventsOf("LinkFailed")
  expect(refusal).toMatchObject({ permanent: false, reason: expect.stringContaining("cannot read its database") })
  await act(database.setAvailable(true))
  await time.run(3000)
  expect(await attempt("R", NEW)).toBe("in")
})
