/** The option `debug` and the test relay in Chromium, from the bundles that are shipped. */
import { join } from "node:path"
import { expect, it } from "vitest"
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

/** A blank page at `origin` that can import the bundles. No server is asked for it. */
const blank = async (open, origin) => {
  const tab = await open("about:blank")
  await tab.page.route(`${origin}/**`, (route) => {
    const { pathname } = new URL(route.request().url())
    return route.fulfill(pathname.endsWith(".js") ? { path: join(DIST, pathname) } : { contentType: "text/html" })
  })
  await tab.page.goto(`${origin}/`)
  return tab
}

/** `script` has `client` and `debug`. The lines that it prints go to the array that is returned. */
const run = async (page, name, script) => {
  const lines = []
  await page.exposeFunction(name, (line) => lines.push(line))
  await page.evaluate(`import("/browser/index.js").then((client) => { const debug = ${name}; ${script} })`)
  return lines
}

const says = (lines, pattern) => expect.poll(() => lines.join("\n"), { timeout: 40_000 }).toMatch(pattern)

describeInBrowser("in a page", (open) => {
  it("debug tells apart the causes of a client that does not get online", async () => {
    const { page, errors } = await blank(open, (await startRelay()).url.replace(/^ws(.*)\/lobby/, "http$1"))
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
    for (const [i, [script]] of cases.entries()) outputs.push(await run(page, `print${i}`, script))
    for (const [i, [, pattern]] of cases.entries()) await says(outputs[i], pattern)
    await says(inNode, /the socket did not open within 10 seconds/)
    // The lines refer to the console for the status.
    for (const status of [403, 404, 426]) expect(errors.join()).toContain(`response code: ${status}`)
    if (process.env.SHOW) console.log(outputs.map((it) => it.slice(0, 11).join("\n")).join("\n\n"), errors.slice(0, 6))
  })

  it("debug names mixed content", async () => {
    const { relay } = await startRelay()
    const { page } = await blank(open, `https://${PLAIN_HOST}:${relay.port}`)
    const lines = await run(page, "print0", `client.join("ws://${PLAIN_HOST}:${relay.port}/lobby", { debug })`)
    await says(lines, /mixed content: a page on https needs a wss/)
  })

  it.each(["127.0.0.1", PLAIN_HOST])("the test relay on %s stores an entry after an outage", async (host) => {
    const { page, errors } = await blank(open, `http://${host}:${(await startRelay()).relay.port}`)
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
