/** Members with logins, and relays that ask for them. Each member is on a relay of the version that it is not. */
import { type Access, generateSecret } from "@floodmesh/core"
import { Redacted } from "effect"
import { describe, expect, it } from "vitest"
import { pairings } from "./Pairings.js"
import { during } from "./Versions.js"

const as = (access: Access) => ({ login: JSON.stringify(access) })
const FORBIDDEN = { name: expect.stringContaining("Forbidden") }

describe.each(pairings)("with logins, $first and $second", ({ one, other }) => {
  it.each(["public", "private"])("know each other's users in a %s room on a relay of the first", async (kind) => {
    const secret = kind === "private" ? Redacted.value(generateSecret()) : undefined
    const url = `${(await during(one.loginRelay())).url}/room`
    const ada = await during(one.visitor("ada", url, secret, as({ user: "ada" })))
    const bob = await during(other.visitor("bob", url, secret, as({ user: "bob" })))
    for (const { users } of [ada, bob]) await expect.poll(users).toEqual(["ada", "bob"])
    await ada.say("from Ada")
    await bob.say("from Bob")
    await expect.poll(() => ada.messages).toMatchObject([{ user: "bob", origin: bob.id }])
    await expect.poll(() => bob.messages).toMatchObject([{ user: "ada", origin: ada.id }])

    const refused = await during(other.visitor("eve", url, secret, { login: "false" }))
    await expect
      .poll(() => refused.events)
      .toMatchObject([{ _tag: "LinkFailed", reason: expect.stringContaining("login was refused"), permanent: true }])
  })

  /**
   *   ada (other) ── a (one) ── b (other) ── bob (one)
   */
  const peered = async (ofAda: { login: string | (() => string) }) => {
    const a = await during(one.loginRelay())
    const b = await during(other.loginRelay(a.url))
    const bob = await during(one.visitor("bob", `${b.url}/room`, undefined, as({ user: "bob" })))
    const ada = await during(other.visitor("ada", `${a.url}/room`, undefined, ofAda))
    for (const { users } of [ada, bob, a, b]) await expect.poll(users).toEqual(["ada", "bob"])
    return { a, b, ada, bob }
  }

  it("honour rights, and the operator's messages, across peered relays", async () => {
    const { a, b, ada, bob } = await peered(as({ user: "ada", publish: ["questions"] }))
    const reader = await during(one.visitor("eve", `${b.url}/room`, undefined, as({ user: "eve", publish: false })))
    await expect.poll(reader.users).toEqual(["ada", "bob", "eve"])
    await expect(reader.say("not allowed")).rejects.toMatchObject(FORBIDDEN)
    await expect(ada.say("off the list", "answers")).rejects.toMatchObject(FORBIDDEN)
    await ada.say("on the list", "questions")
    await expect.poll(() => bob.messages).toMatchObject([{ user: "ada", topic: "questions" }])
    await expect.poll(reader.heard).toEqual(["on the list"])
    await bob.say("an answer", "answers")
    await expect.poll(() => ada.messages).toMatchObject([{ user: "bob", topic: "answers" }])

    await a.say("from a")
    await b.say("from b")
    for (const { messages } of [ada, bob]) {
      const fromServers = () => messages.filter(({ server }) => server).map(({ data }) => `${Buffer.from(data)}`)
      await expect.poll(() => fromServers().sort()).toEqual(["from a", "from b"])
    }
  })

  it("renew a login on the open link, and the far side learns of the new rights", async () => {
    let logins = 0
    let expiresAt = 0
    const login = () => {
      if (++logins > 1) return JSON.stringify({ user: "ada" })
      expiresAt = Date.now() + 3000
      return JSON.stringify({ user: "ada", publish: false, expiresAt })
    }
    const { ada, bob } = await peered({ login })
    await expect.poll(() => logins).toBe(2)
    await expect.poll(Date.now, { message: "the first login has expired" }).toBeGreaterThan(expiresAt)
    await ada.say("renewed")
    await expect.poll(() => bob.messages).toMatchObject([{ user: "ada" }])
    expect(bob.users()).toEqual(["ada", "bob"])
    expect(ada.events.map(({ _tag }) => _tag)).toEqual(["LinkUp"])
  })

  it.each(["a", "b"] as const)("carry out a kick that is made on relay %s", async (where) => {
    const room = await peered(as({ user: "ada" }))
    const { a, b, ada, bob } = room
    await room[where].kick("ada")
    const kicked = { reason: expect.stringContaining("kicked"), permanent: true }
    await expect.poll(() => ada.events.find(({ _tag }) => _tag === "LinkDown")).toMatchObject(kicked)
    for (const { users } of [bob, a, b]) await expect.poll(users).toEqual(["bob"])
    for (const { url } of [a, b]) {
      const again = await during(other.visitor("ada", `${url}/room`, undefined, as({ user: "ada" })))
      await expect.poll(() => again.events.at(-1)).toMatchObject(kicked)
    }
  })
})
