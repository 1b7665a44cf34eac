/** The plain client's bundle for browsers, as it is shipped: minified, and with no bundler in between. */
import { once } from "node:events"
import { readFileSync } from "node:fs"
import { createServer } from "node:http"
import { basename, join } from "node:path"
import { gzipSync } from "node:zlib"
import { generateSecret } from "@floodmesh/client"
import { expect, it, onTestFinished } from "vitest"
import { enter, startRelay, withLogins } from "../../packages/client/test/Rooms.js"
import { describeInBrowser, PLAIN_HOST } from "./Browser.js"

const BUNDLE = join(import.meta.dirname, "../../packages/client/dist/browser")

const HTML = `<!doctype html><link rel="icon" href="data:,"><script type="module">
import * as client from "/index.js"
const text = (data) => new TextDecoder().decode(data)
window.start = (url, options) => {
  window.room = client.join(url, { ...options, transports: window.webRtc ? [webRtc()] : [] })
  window.heard = []
  room.onMessage(({ data, user }) => heard.push(user ? user + ": " + text(data) : text(data)))
  room.onDirect(({ data }) => heard.push("direct: " + text(data)))
  return room.ready.then(() => room.id)
}
</script>`

/** `fetched` has the gzipped size of each file that a page has asked for. */
const serve = async () => {
  const fetched = new Map<string, number>()
  const server = createServer(({ url }, response) => {
    const body = gzipSync(url === "/" ? HTML : readFileSync(join(BUNDLE, basename(url))))
    fetched.set(url, body.length)
    response
      .writeHead(200, { "content-type": url === "/" ? "text/html" : "text/javascript", "content-encoding": "gzip" })
      .end(body)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => server.close().closeAllConnections())
  return { fetched, on: (host: string) => `http://${host}:${server.address().port}/` }
}

const poll = (read) => expect.poll(read, { timeout: 30_000 })

describeInBrowser("the plain client", (open) => {
  it.each([
    ["127.0.0.1", ["/", "/index.js"]],
    [PLAIN_HOST, ["/", "/index.js", "/Curve.js"]]
  ])("on %s chats and shows presence, having fetched %j", async (host, files) => {
    const [{ url }, site, identity] = [await startRelay(), await serve(), generateSecret()]
    const twin = enter(url, { identity })
    await Promise.all([twin.flush(), twin.close()])
    const ada = enter(url, { state: { name: "Ada" } })
    const { page, errors } = await open(site.on(host))
    const id = await page.evaluate((args) => start(...args), [url, { identity, state: { name: "Bob" } }])
    expect(id).toBe(twin.id)
    await poll(() => page.evaluate(() => room.online.get().map(({ state }) => state.name))).toEqual(["Bob", "Ada"])
    await ada.send(id, "psst")
    await poll(() => page.evaluate(() => heard)).toEqual(["direct: psst"])
    await page.evaluate(
      (to) => Promise.all([room.publish("hello"), room.send(to, "back"), room.setState({ x: 1 })]),
      ada.id
    )
    await poll(() => [ada.heard, ada.direct, ada.states()[1]]).toEqual([["hello"], ["back"], { name: "Bob", x: 1 }])
    const failure = await page.evaluate(() => room.publish(new Uint8Array(2 ** 21)).catch((error) => ({ ...error })))
    expect(failure).toMatchObject({ code: "LimitExceeded", limit: "maxMessageBytes" })
    await page.evaluate(() => room.close())
    await poll(ada.states).toEqual([{ name: "Ada" }])
    expect([[...site.fetched.keys()], errors]).toEqual([files, []])
    expect(site.fetched.get("/") + site.fetched.get("/index.js")).toBeLessThanOrEqual(137_700)
  })

  it("links directly with webRtc(), and chats on when the relay is out of reach", async () => {
    const [way, site] = [await (await startRelay()).line(), await serve()]
    const tabs = [await open(site.on("127.0.0.1")), await open(site.on("127.0.0.1"))]
    for (const { page } of tabs) {
      await page.evaluate(`import("/webrtc.js").then(({ webRtc }) => Object.assign(window, { webRtc }) && 0)`)
      await page.evaluate((url) => start(url, {}), `${way.url}/lobby`)
    }
    const direct = () =>
      Promise.all(tabs.map(({ page }) => page.evaluate(() => room.links.get().map(({ direct }) => direct))))
    await poll(direct).toEqual([
      [false, true],
      [false, true]
    ])
    Object.assign(way, { target: undefined }).cut()
    await poll(direct).toEqual([[true], [true]])
    await tabs[0].page.evaluate(() => room.publish("still here"))
    await poll(() => tabs[1].page.evaluate(() => heard)).toEqual(["still here"])
  })

  it("fails with a code, and says why, if a part that it needs cannot be fetched", async () => {
    const [{ url }, site] = [await startRelay(), await serve()]
    const { page } = await open(site.on("127.0.0.1"))
    await page.route("**/scrypt.js", (route) => route.abort())
    const failure = await page.evaluate(
      (url) => start(url, { secret: "typed" }).catch(({ code }) => [code, room.status.get()]),
      url
    )
    expect(failure).toEqual(["NodeStopped", { state: "failed", reason: expect.stringContaining("scrypt.js") }])
  })

  it("has logins, a typed secret, history, catch-up and ports", async () => {
    const [{ url, line }, site] = [await startRelay(withLogins), await serve()]
    const as = (user) => ({ secret: "typed by hand", login: JSON.stringify({ user }), history: 60_000 })
    const ada = enter(url, as("ada"))
    const asked = []
    ada.port("notes", { message: (_, data) => asked.push(data.length), request: () => new Uint8Array(1_000_000) })
    await Promise.all([ada.publish("before"), ada.flush()])
    const way = await line()
    const { page, errors } = await open(site.on("127.0.0.1"))
    await page.evaluate((args) => start(...args), [`${way.url}/lobby`, as("bob")])
    const length = await page.evaluate(async (peer) => {
      const port = room.port("notes", {})
      await port.publish(new Uint8Array(3))
      return (await port.request(peer, new Uint8Array(1))).length
    }, ada.id)
    expect([length, asked]).toEqual([1_000_000, [3]])
    way.cut()
    await ada.publish("meanwhile")
    await poll(() => page.evaluate(() => heard)).toEqual(["ada: before", "ada: meanwhile"])
    expect(errors).toEqual([])
  })
})
