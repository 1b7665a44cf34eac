/** The option `debug` and the test relay in Chromium, from the bundles that are shipped. */
import { once } from "node:events"
import { readFileSync } from "node:fs"
import { createServer } from "node:http"
import { join } from "node:path"
import { expect, it, onTestFinished } from "vitest"
import {
  never,
  nothingListening,
  otherWebSocket,
  plainProxy,
  silentServer,
  wrongPath
} from "../../packages/client/test/Causes.js"
import { enter, startRelay } from "../../packages/client/test/Rooms.js"
import { describeInBrowser, PLAIN_HOST } from "./Browser.js"

const DIST = join(import.meta.dirname, "../../packages/client/dist")

const fileAt = (path) =>
  path.endsWith(".js")
    ? { contentType: "text/javascript", body: readFileSync(join(DIST, path)) }
    : { contentType: "text/html", body: `<!doctype html><link rel="icon" href="data:,">` }

/** Serves a blank page that can import the bundles, and gives its port. */
const serve = async () => {
  const server = createServer(({ url }, response) => {
    const { contentType, body } = fileAt(url)
    response.writeHead(200, { "content-type": contentType }).end(body)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => server.close().closeAllConnections())
  return server.address().port
}

/** `script` has `client` and `debug`. The lines that it prints go to the array that is returned. */
const run = async (page, script) => {
  const lines = []
  await page.exposeFunction("debug", (line) => lines.push(line))
  await page.evaluate(`import("/browser/index.js").then((client) => { ${script} })`)
  return lines
}

const says = (lines, pattern) => expect.poll(() => lines.join("\n"), { timeout: 40_000 }).toMatch(pattern)

describeInBrowser("in a page", (open) => {
  it("debug tells apart the causes of a client that does not get online", async () => {
    const site = `http://127.0.0.1:${await serve()}/`
    const hanging = (await startRelay({ authorize: never })).url
    const [down, silent] = [await nothingListening(), await silentServer()]
    const joining = (url, more = "") => `client.join("${url}", { debug, ${more} })`
    const refused = /answers HTTP but refused the WebSocket/
    const cases = [
      [joining(down), /does not answer HTTP either/],
      [joining(await plainProxy()), refused],
      [joining(await wrongPath()), refused],
      [joining((await startRelay({ origins: ["https://app.example"] })).url), /origins lack http:\/\/127\.0\.0\.1:\d+/],
      [joining(await otherWebSocket()), /socket open.*is it a floodmesh relay/s],
      [joining(hanging, "login: () => new Promise(() => {})"), /login function had not answered/],
      [joining(hanging, `login: "ada"`), /waiting for the relay's authorize\n.*no link/],
      [
        `client.connect("${down.replace("/lobby", "")}", { debug }).join("a")`,
        /shared socket: .* does not answer HTTP/
      ],
      [joining(silent), /the socket did not open within 10 seconds/]
    ]
    const inNode = []
    enter(silent, { debug: (line) => inNode.push(line) })
    const outputs = []
    const tabs = []
    // Each has a tab of its own, because Chromium delays a page's sockets once some have failed.
    for (const [script] of cases) {
      tabs.push(await open(site))
      outputs.push(await run(tabs.at(-1).page, script))
    }
    const errors = () => tabs.flatMap((tab) => tab.errors)
    for (const [i, [, pattern]] of cases.entries()) await says(outputs[i], pattern)
    await says(inNode, /the socket did not open within 10 seconds/)
    // The lines refer to the console for the status.
    for (const status of [403, 404, 426]) expect(errors().join()).toContain(`response code: ${status}`)
  })

  it("debug names mixed content", async () => {
    const { relay } = await startRelay()
    const { page } = await open("about:blank")
    await page.route("https://**/*", (route) => route.fulfill(fileAt(new URL(route.request().url()).pathname)))
    await page.goto(`https://${PLAIN_HOST}:${relay.port}/`)
    const lines = await run(page, `client.join("ws://${PLAIN_HOST}:${relay.port}/lobby", { debug })`)
    await says(lines, /mixed content: a page on https needs a wss/)
  })

  it.each(["127.0.0.1", PLAIN_HOST])("the test relay on %s stores an entry after an outage", async (host) => {
    const { page, errors } = await open(`http://${host}:${await serve()}/`)
    const entry = await page.evaluate(`import("/browser-testing/testing.js").then(async ({ testRelay }) => {
      const relay = testRelay({ authorize: ({ login }) => ({ user: login }) })
      const room = relay.join("lobby", { login: "ada", secret: "typed" })
      await room.ready
      relay.setOnline(false)
      const appended = room.journal("chat").append("hello")
      relay.setOnline(true)
      return appended.finally(relay.close)
    })`)
    expect([entry, errors]).toMatchObject([{ data: "hello", user: "ada", state: "stored" }, []])
  })
})
