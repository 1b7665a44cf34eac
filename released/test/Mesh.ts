/**
 * Every test has four clients, two of each version, and each deals with each of the others. `a` and `b` are two
 * relays, or one and the same. Every link passes through a proxy, so that it can be cut.
 *
 *   released a ─┐                 ┌─ released b
 *               a ─────────────── b
 *    current a ─┘  peered or NATS └─ current b
 */
import { randomBytes } from "node:crypto"
import { generateSecret } from "@floodmesh/core"
import { Redacted } from "effect"
import { describe, expect, it } from "vitest"
import { describeWithNats } from "../../packages/transport-nats/test/Nats.js"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"
import { current, digest, during, type Version, versions } from "./Versions.js"

type Client = Awaited<ReturnType<Version["client"]>>
type Link = Awaited<ReturnType<typeof linkTo>>

const linkTo = (port: number) => during(current.open(proxy(port)))

/** Keeps the links down for as long as `action` takes. */
const whileCut = async <A>(links: ReadonlyArray<Link>, action: () => Promise<A>) => {
  const targets = links.map(({ target }) => target)
  for (const link of links) Object.assign(link, { target: undefined }).cut()
  const result = await action()
  for (const [i, link] of links.entries()) link.target = targets[i]
  return result
}

const pairsOf = (clients: ReadonlyArray<Client>) =>
  clients.flatMap((from) => clients.filter((to) => to !== from).map((to) => [from, to] as const))

const expectOnline = async (clients: ReadonlyArray<Client>) => {
  const roster = Object.fromEntries(clients.map(({ id, name }) => [id, { state: { name }, topics: [name] }]))
  for (const { name, online } of clients) {
    const seen = async () =>
      Object.fromEntries((await online()).map(({ id, state, topics }) => [id, { state, topics }]))
    await expect.poll(seen, { message: `presence at ${name}` }).toEqual(roster)
  }
}

/** `a` and `b` are the relays' ports, and `between` is the link that joins them if they are two. */
const exercise = async (released: Version, room: string, a: number, b: number, between?: Link) => {
  const secret = room === "private" ? Redacted.value(generateSecret()) : undefined
  const join = async (version: Version, name: string, port: number) => {
    const link = await linkTo(port)
    return { version, link, ...(await during(version.client(name, link.url, secret))) }
  }
  const clients = [
    await join(released, "released a", a),
    await join(current, "current a", a),
    await join(released, "released b", b),
    await join(current, "current b", b)
  ]
  await expectOnline(clients)

  for (const [from, to] of pairsOf(clients)) {
    const way = `from ${from.name} to ${to.name}`
    const note = randomBytes(100)
    await from.send(to.id, note)
    const notes = () => to.directs.filter(({ origin }) => origin === from.id).map(({ data }) => digest(data))
    await expect.poll(notes, { message: `a direct message ${way}` }).toEqual([digest(note)])
    // More than a channel lets go unread, so the writer depends on the reader's acknowledgements.
    const bytes = randomBytes(300_000)
    expect(digest(await from.echo(to.id, bytes)), `a channel ${way}`).toBe(digest(bytes))
    expect(await from.call(to.name), `RPC ${way}`).toEqual([`${to.name} greets ${from.id}`, [1, 2, 3], "refused"])
  }

  /** Every client publishes messages of these sizes. The result waits until each has the others', once and in order. */
  const publish = async (topic: string, sizes: ReadonlyArray<number>) => {
    const sent = new Map<Client, Array<Buffer>>(
      clients.map((client) => [client, sizes.map((size) => randomBytes(size))])
    )
    await Promise.all([...sent].map(([client, payloads]) => client.publish(payloads, topic)))
    return async () => {
      for (const [from, to] of pairsOf(clients)) {
        const message = `"${topic}" from ${from.name} to ${to.name}`
        const got = () => to.messages.filter((m) => m.origin === from.id && m.topic === topic && m.verified)
        await expect.poll(() => got().length, { message }).toBe(sizes.length)
        expect(
          got().map(({ data }) => digest(data)),
          message
        ).toEqual(sent.get(from)?.map(digest))
      }
    }
  }
  await (await publish("large", [2 ** 20]))()
  await (await publish("burst", Array(1000).fill(200)))()

  const cuts = {
    "released clients": clients.filter(({ version }) => version === released).map(({ link }) => link),
    "current clients": clients.filter(({ version }) => version === current).map(({ link }) => link),
    ...(between && { relays: [between] })
  }
  for (const [who, links] of Object.entries(cuts)) {
    const arrival = await whileCut(links, async () => {
      const arrival = await publish(`catch-up of ${who}`, Array(20).fill(200))
      // Once a relay has them, they can cross the cut only by being fetched.
      await Promise.all(clients.filter(({ link }) => !links.includes(link)).map(({ flush }) => flush()))
      return arrival
    })
    await arrival()
    await expectOnline(clients)
  }

  for (const leaving of clients.splice(0, 2)) await leaving.close()
  await expectOnline(clients)
}

/** These tests compute a lot, so each kind of room has a test file of its own, and the two run side by side. */
export const describeMesh = (room: "public" | "private") =>
  describe.each(versions)(`$name and the working tree in a ${room} room`, ({ released }) => {
    for (const [name, version, other] of [
      ["released", released, current],
      ["current", current, released]
    ] as const) {
      it(`work together on a ${name} relay`, async () => {
        const { port } = await during(version.relay())
        await exercise(released, room, port, port)
      })

      it(`work together when a ${name} relay dials one of the other version`, async () => {
        const b = await during(other.relay())
        const between = await linkTo(b.port)
        const a = await during(version.relay({ peer: between.url }))
        await exercise(released, room, a.port, b.port, between)
      })
    }

    describeWithNats("over NATS", (nats) => {
      it("work together on a relay of each version", async () => {
        const { url } = await nats()
        const between = await linkTo(Number(new URL(url).port))
        const a = await during(released.relay({ nats: url }))
        const b = await during(current.relay({ nats: between.url.replace("ws:", "nats:") }))
        await exercise(released, room, a.port, b.port, between)
      })
    })
  })
