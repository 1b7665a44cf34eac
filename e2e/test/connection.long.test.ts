/** Many rooms on one socket, over a slow line and in a browser. */
import { join as path } from "node:path"
import { connect } from "@floodmesh/client"
import { expect, it, onTestFinished } from "vitest"
import { enter, eventually, scoped, startRelay, withLogins } from "../../packages/client/test/Rooms.js"
import { guard } from "../../packages/transport-ws/test/Guard.js"
import { throttle } from "../../packages/transport-ws/test/Throttle.js"
import { describeInBrowser, servePage } from "./Browser.js"

it.each(["down", "up"])(
  "on 1 Mbit/s, 1 MiB going %s in one of 100 rooms delays a line in another by under 1 s",
  async (way) => {
    const { relay } = await startRelay()
    const line = await scoped(throttle(relay.port, 125_000))
    const connection = connect(line.url)
    onTestFinished(connection.close)
    const near = Array.from({ length: 100 }, (_, i) => connection.join(`room-${i}`))
    const far = [0, 1].map((i) => enter(`${relay.url}/room-${i}`))
    await Promise.all([...near, ...far].map(({ ready }) => ready))
    const [from, to] = way === "up" ? [near, far] : [far, near]
    // Time is read off the line itself, as the bytes that it has passed on, so a busy machine does not add to it.
    const passed = () => line.passed[way]
    const [delays, sentAt] = [[], []]
    let hasArrived = false
    to[0].onMessage(() => (hasArrived = true))
    to[1].onMessage(() => delays.push((passed() - sentAt[delays.length]) / 125))
    await from[0].publish(new Uint8Array(2 ** 20))
    while (!hasArrived) {
      sentAt.push(passed())
      await from[1].publish("a line")
      await eventually(() => expect(delays).toHaveLength(sentAt.length))
    }
    expect([delays.length > 8, Math.max(...delays) < 1000, line.connections.length]).toEqual([true, true, 1])
  }
)

it("on a slow line, twelve rooms that begin a transfer at once put under 96 kB ahead of a line in another", async () => {
  const { relay } = await startRelay()
  const line = await scoped(throttle(relay.port, 16_000))
  const connection = connect(line.url, { closeTimeout: 0 })
  onTestFinished(connection.close)
  const [quiet, ...busy] = Array.from({ length: 13 }, (_, i) => connection.join(`room-${i}`))
  const far = enter(`${relay.url}/room-0`)
  await Promise.all([quiet, ...busy, far].map(({ ready }) => ready))
  const before = line.passed.up
  await Promise.all(busy.map((room) => room.publish(new Uint8Array(100_000))))
  await eventually(() => expect(line.passed.up - before).toBeGreaterThan(8000))
  const [sentAt, arrivedAt] = [line.passed.up, new Promise((resolve) => far.onMessage(() => resolve(line.passed.up)))]
  await quiet.publish("a line")
  expect((await arrivedAt) - sentAt).toBeLessThan(96_000)
})

it("on 128 kbit/s, 20 rooms that are busy both ways put under 16 kB ahead of a line in another", async () => {
  const { relay } = await startRelay()
  const line = await scoped(throttle(relay.port, 16_000))
  const connection = connect(line.url, { closeTimeout: 0 })
  onTestFinished(connection.close)
  const near = Array.from({ length: 21 }, (_, i) => connection.join(`room-${i}`))
  const far = near.map((_, i) => enter(`${relay.url}/room-${i}`, { closeTimeout: 0 }))
  await Promise.all([...near, ...far].map(({ ready }) => ready))
  const before = line.passed.up
  await Promise.all([...near.slice(1), ...far.slice(1)].map((room) => room.publish(new Uint8Array(100_000))))
  await eventually(() => expect(line.passed.up - before).toBeGreaterThan(12_000))
  const bytesAhead = async (from, to, way) => {
    const [sentAt, arrivedAt] = [
      line.passed[way],
      new Promise((resolve) => to.onMessage(() => resolve(line.passed[way])))
    ]
    await from.publish("a line")
    return (await arrivedAt) - sentAt
  }
  expect(await bytesAhead(near[0], far[0], "up")).toBeLessThan(16_000)
  expect(await bytesAhead(far[0], near[0], "down")).toBeLessThan(16_000)
})

describeInBrowser("a page with a connection", (open) => {
  it("gives each room its own socket if a proxy refuses the shared one, though it is not told the status", async () => {
    const { relay } = await startRelay(withLogins)
    const proxy = await scoped(guard(relay.port, (path) => (path === "/~rooms" ? 403 : undefined)))
    const { page } = await open(await servePage(path(import.meta.dirname, "pages/connection.ts")))
    expect(await page.evaluate(`joinAll(${JSON.stringify(proxy.url)}, 3)`)).toEqual({ rooms: 3, logins: 1 })
  })

  it("is in 100 rooms with one socket and one login, and watches another as a spectator", async () => {
    const { relay, line } = await startRelay(withLogins)
    const way = await line()
    const singer = enter(`${relay.url}/stage`, { login: '{"user":"singer"}' })
    const { page, errors } = await open(await servePage(path(import.meta.dirname, "pages/connection.ts")))
    expect(await page.evaluate(`joinAll(${JSON.stringify(way.url)})`)).toEqual({ rooms: 100, logins: 1 })
    await eventually(() => expect(singer.spectators.get()).toBe(1))
    await singer.publish("la")
    await expect.poll(() => page.evaluate("heard")).toEqual(["singer"])
    expect([way.dials, errors]).toEqual([1, []])
  })

  it("enters the back/forward cache, and after Back is in its rooms again with what it missed", async () => {
    const { relay, line } = await startRelay(withLogins)
    const way = await line()
    const [singer, friend] = ["stage", "room-0"].map((room) =>
      enter(`${relay.url}/${room}`, { login: '{"user":"bo"}' })
    )
    const site = await servePage(path(import.meta.dirname, "pages/connection.ts"))
    const { page } = await open(site)
    // Playwright loses track of a page that comes back from the cache.
    const session = await page.context().newCDPSession(page)
    const inPage = async (expression) =>
      (await session.send("Runtime.evaluate", { expression, returnByValue: true })).result.value
    await page.evaluate(`joinAll(${JSON.stringify(way.url)})`)
    await eventually(() => expect(friend.online.get()).toHaveLength(2))
    await inPage(`location.href = "${site}elsewhere"`)
    await eventually(() => expect(friend.online.get()).toHaveLength(1))
    await singer.publish("la")
    await inPage("history.back()")
    await eventually(async () => expect(await inPage("[isRestored, heard]")).toEqual([true, ["bo"]]))
    await eventually(() => expect(friend.online.get()).toHaveLength(2))
  })
})
