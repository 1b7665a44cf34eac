/** Chromium pages and members in Node that link to each other directly, around one relay. */
import { join } from "node:path"
import { expect, onTestFinished, vi } from "vitest"
import { relay as startRelay } from "../../packages/cli/test/Cli.js"
import { loopback } from "../../packages/transport-webrtc/test/Loopback.js"
import { type Open, servePage } from "./Browser.js"
import { play } from "./pages/Player.js"

export const SOON = { timeout: 40_000, interval: 50 }

export const setUp = async (open: Open) => {
  const relay = await startRelay()
  const site = await servePage(join(import.meta.dirname, "pages/direct.ts"))
  const visit = async (name: string, query = {}) => {
    const { page, errors } = await open(`${site}?${new URLSearchParams({ url: relay.url, name, ...query })}`)
    // Playwright loses track of a page that comes from the back/forward cache, and the protocol below it does not.
    const cdp = await page.context().newCDPSession(page)
    const inPage = async (expression: string) =>
      (await cdp.send("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true })).result.value
    const move = (count: number, chats: boolean) => inPage(`player.then((it) => it.move(${count}, ${chats}))`)
    return { name, page, errors, cdp, inPage, move, look: () => inPage("look()") }
  }
  const inNode = async (name: string) => {
    const Connection = loopback()
    const player = await play(relay.url, name, { RTCPeerConnection: Connection })
    onTestFinished(player.close)
    return { ...player, name, look: async () => ({ ...player.look(), open: Connection.open.size }) }
  }
  return { relay, site, visit, inNode }
}

/** Waits until what each member sees passes `check`. */
export const each = async (members, check: (view, name: string) => void) => {
  for (const { look, name } of members) await vi.waitFor(async () => check(await look(), name), SOON)
}
export const linkedTo = (least: number) => (view) => {
  expect(view.direct.length).toBeGreaterThanOrEqual(least)
  expect(view.open).toBe(view.direct.length)
}
