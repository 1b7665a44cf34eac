import { generateSecret } from "@floodmesh/client"
import { NatsTransport } from "@floodmesh/transport-nats"
import { Redacted } from "effect"
import { expect, it } from "vitest"
import * as Y from "yjs"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { answerWith, docWith, edit, enter, eventually, pretend, scoped, startRelay, synced } from "./Members.js"
import { wire } from "./Wire.js"

const token = Redacted.make(generateSecret())
/** It is too large to broadcast, and takes several pages. */
const LARGE = "x".repeat(200_000)

/** The length of the text at the first `sync`. */
const lengthAtSync = ({ provider, text }) => new Promise((resolve) => provider.once("sync", () => resolve(text.length)))

const writerOn = async (url: string, content = "written") => {
  const writer = edit(enter(url), docWith(content))
  await synced(writer)
  await writer.room.flush()
  return writer
}

it.each([0, 10, 100])(
  "a newcomer on a relay that has just started, %i ms from its peer, has the text at sync",
  async (delay) => {
    const a = await startRelay({ token })
    await writerOn(a.url)
    const b = await startRelay({ token, peers: [(await wire(a.relay.port, delay)).url] })
    expect(await lengthAtSync(edit(enter(b.url)))).toBe(7)
  }
)

it.each(["dials", "is dialled by"])("so has one for whom a relay opens the room, if it %s its peer", async (way) => {
  const first = await startRelay({ token })
  const second = await startRelay({ token, peers: [(await wire(first.relay.port, 50)).url] })
  // This shows that the relays have linked.
  await Promise.all([enter(`${first.url}2`).ready, enter(`${second.url}2`).ready])
  const [a, b] = way === "dials" ? [first, second] : [second, first]
  // The writer does not wait for its roster, so the other relay has had no time to open the room.
  const writer = edit(enter(a.url), docWith("written"))
  await eventually(() => expect(writer.room.status.get().state).toBe("online"))
  await writer.room.flush()
  expect(await lengthAtSync(edit(enter(b.url)))).toBe(7)
})

it.each(["refuses", "is silent"])("a newcomer is synced even if its relay's peer %s", async (fault) => {
  const a = await startRelay({ token })
  const [closed, silent] = [await a.line(), await wire(a.relay.port)]
  closed.target = undefined
  silent.isSilent = true
  const b = await startRelay({ token, peers: [fault === "refuses" ? closed.url : silent.url] })
  expect(await lengthAtSync(edit(enter(b.url)))).toBe(0)
})

describeWithNats("relays on NATS", (nats) => {
  it.each([10, 60, 200])("a newcomer on a new relay, %i ms from the broker, has the text at sync", async (delay) => {
    const { url } = await nats()
    const relayAt = async (server) => startRelay({ upstream: await scoped(NatsTransport.make({ urls: [server] })) })
    await writerOn((await relayAt(url)).url)
    const b = await relayAt(`nats://127.0.0.1:${(await wire(Number(new URL(url).port), delay)).port}`)
    expect(await lengthAtSync(edit(enter(b.url)))).toBe(7)
  })
})

it("an empty document is not synced while it pulls from a writer that came later", async () => {
  const { url } = await startRelay()
  const b = edit(enter(url))
  await synced(b)
  const duringPull = []
  b.onAnswer = () => duringPull.push(b.provider.synced)
  edit(enter(url), docWith(LARGE))
  await eventually(() => expect([b.text.length, b.provider.synced]).toEqual([LARGE.length, true]))
  expect(new Set(duringPull)).toEqual(new Set([false]))
})

it("a document with content stays synced while it pulls a paste", async () => {
  const { url } = await startRelay()
  const [a, b] = [await writerOn(url), edit(enter(url))]
  await synced(b)
  const told = []
  b.provider.on("sync", (is) => told.push(is))
  a.text.insert(0, LARGE)
  await a.provider.flush()
  expect([b.text.length, told]).toEqual([a.text.length, []])
})

it("a newcomer is not synced by an empty writer while one that has just come has the document", async () => {
  const { url } = await startRelay()
  const [empty, full] = [enter(url), enter(url)]
  pretend(empty, {}, () => answerWith(new Y.Doc()))
  pretend(full, { ready: false, filled: true }, () => answerWith(docWith("written")))
  const watcher = edit(enter(url))
  await eventually(() => expect(watcher.awareness.getStates().size).toBe(3))
  watcher.provider.destroy()
  expect(await lengthAtSync(edit(enter(url)))).toBe(7)
})

it("a newcomer is not synced by another newcomer because the writer was busy", async () => {
  const { url } = await startRelay()
  let refusals = 2
  const busy = () => (refusals-- > 0 ? new Uint8Array() : answerWith(docWith("written")))
  const rooms = [enter(url), enter(url)]
  pretend(rooms[0], { digest: "new" }, busy)
  pretend(rooms[1], { ready: false }, () => answerWith(new Y.Doc()))
  const members = new Set()
  const watcher = enter(url).port("yjs:default", { member: (id, member) => member?.fact.length && members.add(id) })
  await eventually(() => expect(members.size).toBe(2))
  watcher.close()
  expect(await lengthAtSync(edit(enter(url), docWith("own")))).toBe(10)
})

it("a newcomer is not synced while the only writer is briefly away in the middle of the pull", async () => {
  const { url } = await startRelay()
  const a = await writerOn(url, LARGE)
  const b = edit(enter(url))
  b.onAnswer = async () => {
    b.onAnswer = () => {}
    await a.room.close()
    await eventually(() => expect(b.awareness.getStates().size).toBe(1))
    a.provider.destroy()
    edit(enter(url), a.doc)
  }
  expect(await lengthAtSync(b)).toBe(LARGE.length)
})
