import { randomBytes } from "node:crypto"
import { expect, it } from "vitest"
import { generateSecret } from "../dist/node/index.js"
import { bytes, enter, eventually, startRelay, text, withLogins } from "./Rooms.js"

/** Opens a port that writes down what it hears. */
const open = (room, name = "notes", request = (_origin, data) => data) => {
  const [members, heard, connected] = [new Map(), [], []]
  const port = room.port(name, {
    member: (id, member) => (member ? members.set(id, member) : members.delete(id)),
    message: (_, data) => heard.push(text(data)),
    connected: (is) => connected.push(is),
    request
  })
  return { ...port, members, heard, connected, facts: () => [...members.values()].map(({ fact }) => text(fact)).sort() }
}

it.each([undefined, generateSecret()])(
  "a port has facts and messages that neither the app nor another port sees",
  async (secret) => {
    const { url } = await startRelay()
    const [ada, bob] = [enter(url, { secret, state: { name: "Ada" } }), enter(url, { secret })]
    const [a, b, other] = [open(ada), open(bob), open(bob, "other")]
    a.setFact(bytes("a"))
    await eventually(() => expect([a.facts(), b.facts(), b.connected]).toEqual([["", "a"], ["", "a"], [true]]))
    await Promise.all([a.publish(bytes("for the port")), ada.publish("for the app", { topic: "notes" })])
    await eventually(() => expect([b.heard, bob.heard]).toEqual([["for the port"], ["for the app"]]))
    expect([a.heard, other.heard, other.members.size, bob.direct, ada.heard]).toEqual([[], [], 1, [], ["for the app"]])
    expect(bob.states()[1]).toEqual({ name: "Ada" })

    expect(() => open(ada)).toThrow(expect.objectContaining({ code: "InvalidOption" }))
    expect(() => a.setFact(new Uint8Array(20_000))).toThrow(expect.objectContaining({ code: "LimitExceeded" }))
    a.close()
    await eventually(() => expect(b.facts()).toEqual([""]))
    await expect(a.publish(bytes("late"))).rejects.toMatchObject({ code: "NodeStopped" })
    open(ada).setFact(bytes("again"))
    await eventually(() => expect(b.facts()).toEqual(["", "again"]))
  }
)

it("ports that come and go leave nothing for a newcomer to fetch", async () => {
  const { url, relay } = await startRelay()
  const ada = enter(url, { stateInterval: 0 })
  const packets = async () =>
    Number(
      /^floodmesh_packets_total (\d+)/m.exec(await (await fetch(`http://127.0.0.1:${relay.port}/metrics`)).text())[1]
    )
  for (let i = 0; i < 40; i++) {
    const port = open(ada, `port ${i}`)
    await eventually(() => expect(port.connected).toEqual([true]))
    port.close()
  }
  await Promise.all([ada.publish("done"), ada.flush()])
  const before = await packets()
  // A relay that is new to Ada has to be sent each record that she has.
  const second = await startRelay()
  await enter([url, second.url]).ready
  await eventually(async () => expect(await packets()).toBeGreaterThan(before))
  const bob = enter(second.url)
  await eventually(() => expect(bob.online.get()).toHaveLength(3))
  expect((await packets()) - before).toBeLessThan(25)
})

it("a request carries 5 MB, and fails if its answer throws, it is aborted, or the member leaves", async () => {
  const { url } = await startRelay()
  const [ada, bob] = [enter(url), enter(url)]
  const large = randomBytes(5_000_000)
  const answers = {
    large: () => large,
    small: () => bytes("small"),
    never: () => new Promise(() => {}),
    fault: () => Promise.reject(new Error("expected"))
  }
  const asked = []
  open(ada, "notes", (origin, data) => asked.push(origin) && answers[text(data)]())
  const b = open(bob)
  await eventually(() => expect(b.members.size).toBe(2))
  expect(large.equals(await b.request(ada.id, bytes("large")))).toBe(true)
  expect(asked).toEqual([bob.id])
  await expect(b.request(ada.id, bytes("fault"))).rejects.toMatchObject({ code: "ChannelError" })
  await expect(b.request(ada.id, new Uint8Array(2 ** 21))).rejects.toMatchObject({ code: "LimitExceeded" })
  await expect(b.request(ada.id, bytes("never"), AbortSignal.timeout(50))).rejects.toMatchObject({
    name: "TimeoutError"
  })

  // The aborted one no longer holds a place, and there are four for each peer.
  await b.request(ada.id, bytes("small"))
  const failures = []
  for (let i = 0; i < 6; i++)
    b.request(ada.id, bytes("never")).catch(({ message }) => failures.push(/busy/.test(message)))
  await eventually(() => expect(failures).toEqual([true, true]))
  await ada.close()
  await eventually(() => expect(failures).toEqual([true, true, false, false, false, false]))
})

it("a login's rights hold on a port, whose name counts as a topic", async () => {
  const { url } = await startRelay(withLogins)
  const rooms = [true, ["notes"], ["chat"], false].map((publish, i) =>
    enter(url, { login: JSON.stringify({ user: `${i}`, publish }) })
  )
  const ports = rooms.map((room) => open(room))
  await eventually(() =>
    expect(rooms.map(({ id }) => ports[0].members.get(id)?.mayPublish)).toEqual([true, true, false, false])
  )
  const outcomes = await Promise.all(ports.map((port, i) => port.publish(bytes(`${i}`)).catch(({ code }) => code)))
  expect(outcomes).toEqual([undefined, undefined, "Forbidden", "Forbidden"])
  await eventually(() => expect(ports[3].heard.sort()).toEqual(["0", "1"]))
})

it("a port says when its node is cut off and back", async () => {
  const way = await (await startRelay()).line()
  const port = open(enter(`${way.url}/lobby`))
  await eventually(() => expect(port.connected).toEqual([true]))
  way.cut()
  await eventually(() => expect(port.connected).toEqual([true, false, true]))
})
