/** Real Chromium for tests, and pages to load in it. What a test opens here is closed when that test ends. */
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { basename } from "node:path"
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core"
import { afterAll, beforeAll, onTestFinished } from "vitest"
import { build } from "../../packages/cli/test/Esbuild.js"
import { describeNeeding, findProgram } from "./Needs.js"

/** A name for loopback that Chromium does not trust as it does 127.0.0.1, so a page from it has no secure context. */
export const PLAIN_HOST = "plain.test"

const FLAGS = [
  `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1`,
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--allow-loopback-in-peer-connection"
]

export interface Tab {
  readonly page: Page
  /** Console errors and uncaught exceptions so far. */
  readonly errors: ReadonlyArray<string>
}

/** Loads `url` in a tab that shares no storage with any other. */
export type Open = (url: string, options?: BrowserContextOptions) => Promise<Tab>

const openTab = async (browser: Browser, url: string, options?: BrowserContextOptions): Promise<Tab> => {
  // A page that may use the microphone gives WebRTC its addresses. Any other announces mDNS names to the whole network.
  const page = await browser.newPage({ permissions: ["microphone"], ...options })
  onTestFinished(() => page.close())
  page.setDefaultTimeout(60_000)
  const errors: Array<string> = []
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(message.text())
  })
  page.on("pageerror", (error) => errors.push(error.stack ?? error.message))
  await page.goto(url)
  return { page, errors }
}

/** `describe` for tests that share one Chromium. Its back/forward cache is on, as a user's is. */
export const describeInBrowser = (title: string, tests: (open: Open) => void) => {
  const { CHROMIUM } = process.env
  const need = {
    name: "Chromium",
    path: findProgram(CHROMIUM ? [CHROMIUM] : ["chromium", "chromium-browser", "google-chrome"]),
    remedy: "Install it (on Debian: apt-get install chromium), or set CHROMIUM to its path."
  }
  describeNeeding(need, title, (executablePath) => {
    let browser: Browser
    beforeAll(async () => {
      browser = await chromium.launch({
        executablePath,
        args: FLAGS,
        ignoreDefaultArgs: ["--disable-back-forward-cache"]
      })
    })
    afterAll(() => browser?.close())
    tests((url, options) => openTab(browser, url, options))
  })
}

const HTML = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<div id="root"></div><script type="module" src="/entry.js"></script>`

/** Bundles the file `entry`, serves it on loopback in a page with an empty `#root`, and gives that page's URL. */
export const servePage = async (entry: string) => {
  const { outputFiles } = await build({
    entryPoints: { entry },
    outdir: "/",
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    jsx: "automatic",
    define: { "process.env.NODE_ENV": '"test"' },
    logLevel: "silent"
  })
  const server = createServer(({ url = "/" }, response) => {
    const [path] = url.split("?")
    const file = outputFiles.find((file) => `/${basename(file.path)}` === path)
    if (path === "/") response.writeHead(200, { "content-type": "text/html" }).end(HTML)
    else if (path === "/elsewhere") response.writeHead(200, { "content-type": "text/html" }).end("Another page")
    else if (file) response.writeHead(200, { "content-type": "text/javascript" }).end(file.contents)
    else response.writeHead(404).end()
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
}
