/** `node bench/dist/page/child.js CONTENDER`: runs 15 members, and starts the relay's process and Chromium. */
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { setTimeout as sleep } from "node:timers/promises"
import { chromium } from "playwright-core"
import { makeBundle } from "../bundle/Bundle.js"
import { CONTENDERS } from "../cursors/Part.js"
import { fillRoom, MEMBERS } from "../cursors/Room.js"
import { choose, report } from "../harness/Child.js"
import { startHost } from "../harness/Host.js"

const WARM_UP_SECONDS = 8
const SECONDS = 5

const name = process.argv[2] ?? ""
const { join } = await choose(CONTENDERS, name === "yjs" ? name : "floodmesh-trusting")()
const url = `ws://127.0.0.1:${(await startHost<number>("cursors", name)).address}`
const { code } = await makeBundle(
  `import { fillRoom } from "./dist/cursors/Room.js"
  import { joinFloodmesh } from "./dist/cursors/Floodmesh.js"
  import { joinYjs } from "./dist/cursors/Yjs.js"
  const join = ${name === "yjs" ? "joinYjs(WebSocket)" : `joinFloodmesh({ trustRelay: ${name !== "floodmesh"} })`}
  fillRoom(join, "${url}", 1).then((heard) => Object.assign(globalThis, { heard }))`,
  "total"
)
const server = createServer((request, response) => {
  const isScript = request.url === "/entry.js"
  response.setHeader("content-type", isScript ? "text/javascript" : "text/html")
  response.end(isScript ? code : `<script type="module" src="/entry.js"></script>`)
})
await once(server.listen(0, "127.0.0.1"), "listening")

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" })
const page = await browser.newPage()
// Only a server on a pipe has a string for its address.
await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`)
await page.waitForFunction("globalThis.heard !== undefined")
await fillRoom(join, url, MEMBERS - 1)
const devtools = await page.context().newCDPSession(page)
await devtools.send("Performance.enable", { timeDomain: "threadTicks" })
const sample = async (after: number): Promise<{ busy: number; heard: number }> => {
  await sleep(after * 1000)
  const { metrics } = await devtools.send("Performance.getMetrics")
  const busy = metrics.find((metric) => metric.name === "TaskDuration")?.value ?? Number.NaN
  return { busy, heard: await page.evaluate<number>("heard()") }
}
const [first, last] = [await sample(WARM_UP_SECONDS), await sample(SECONDS)]
await browser.close()
const updates = last.heard - first.heard
await report({ "updates/s": updates / SECONDS, "main thread µs": ((last.busy - first.busy) * 1e6) / updates })
