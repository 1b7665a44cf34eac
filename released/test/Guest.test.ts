/** Released clients that have no login, at a relay of the working tree that has `authorize`. */
import { type Access, generateSecret, type RelayOptions } from "@floodmesh/core"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Redacted } from "effect"
import { describe, expect, it } from "vitest"
import { current, during, visitors } from "./Versions.js"
import { visitor } from "./Visitor.js"

const relayWith = (authorize: RelayOptions["authorize"]) =>
  during(current.open(WebSocketRelay.make({ port: 0, authorize })))

describe.each(visitors)("a client of $name", ({ name, released: { visitor: released } }) => {
  /** f41a18d knows nothing of rights, and the relay drops what it may not send. Later releases refuse to send it. */
  const expectForbidden = (saying: Promise<void>) =>
    name === "f41a18d" ? saying : expect(saying).rejects.toMatchObject({ name: expect.stringContaining("Forbidden") })

  it("is told once and for good that the room needs a login", async () => {
    const asked: Array<string> = []
    const { url } = await relayWith(({ room }) => {
      asked.push(room)
      return room === "closed" ? false : Effect.fail("try again")
    })
    const { events } = await during(released("guest", `${url}/closed`))
    const refusal = { _tag: "LinkFailed", reason: expect.stringContaining("this room needs a login"), permanent: true }
    await expect.poll(() => events).toMatchObject([refusal])

    // A client that is only put off dials four times, in which time the refused one would have dialled again.
    await during(released("guest", `${url}/busy`))
    await expect.poll(() => asked.filter((room) => room === "busy").length).toBeGreaterThan(3)
    expect(asked.filter((room) => room === "closed")).toHaveLength(1)
    expect(events).toMatchObject([refusal])
  })

  describe.each(["public", "private"])("as a guest in a %s room", (kind) => {
    /** A released guest with that access, and two users of the working tree. */
    const roomWith = async (access: Access) => {
      const secret = kind === "private" ? Redacted.value(generateSecret()) : undefined
      const url = `${(await relayWith(({ login }) => (login === undefined ? access : { user: login }))).url}/room`
      const ada = await during(visitor("ada", url, secret, { login: "ada" }))
      const bob = await during(visitor("bob", url, secret, { login: "bob" }))
      const guest = await during(released("guest", url, secret))
      for (const { online } of [ada, bob, guest]) await expect.poll(online).toEqual(["ada", "bob", "guest"])
      return { ada, bob, guest }
    }

    it("has messages and presence both ways", async () => {
      const { ada, bob, guest } = await roomWith({})
      await guest.say("from the guest")
      await ada.say("from Ada")
      await expect.poll(guest.heard).toEqual(["from Ada"])
      await expect.poll(bob.heard).toEqual(["from the guest", "from Ada"])
      expect(bob.messages.map(({ user }) => user)).toEqual([undefined, "ada"])
      await bob.close()
      await expect.poll(guest.online).toEqual(["ada", "guest"])
      expect(guest.events.map(({ _tag }) => _tag)).toEqual(["LinkUp"])
      await guest.close()
      await expect.poll(ada.online).toEqual(["ada"])
    })

    it("reads but reaches nobody, if it may not publish", async () => {
      const { ada, bob, guest } = await roomWith({ publish: false })
      await expectForbidden(guest.say("from the guest"))
      await ada.say("from Ada")
      for (const { heard } of [bob, guest]) await expect.poll(heard).toEqual(["from Ada"])
      expect(ada.heard()).toEqual([])
    })

    it("reaches users only on the topics on its list", async () => {
      const { ada, guest } = await roomWith({ publish: ["questions"] })
      await expectForbidden(guest.say("off the list", "answers"))
      await guest.say("on the list", "questions")
      await expect.poll(ada.heard).toEqual(["on the list"])
    })
  })
})
