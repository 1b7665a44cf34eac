/** One Chromium page with direct links, which it abandons, uses up, leaves behind and sleeps through. */
import { join } from "node:path"
import { expect, it, vi } from "vitest"
import { describeInBrowser, servePage } from "./Browser.js"
import { each, linkedTo, SOON, setUp } from "./DirectPages.js"

describeInBrowser("WebRTC in a browser", (open) => {
  it("a connection that is closed in the middle of a dial is collected", async () => {
    const { page } = await open(await servePage(join(import.meta.dirname, "pages/abandon.ts")))
    const cdp = await page.context().newCDPSession(page)
    await page.evaluate("abandon(40)")
    await vi.waitFor(async () => {
      await cdp.send("HeapProfiler.collectGarbage")
      expect(await page.evaluate("uncollected()")).toBe(0)
    }, SOON)
  })

  it("a page that has used up Chromium's 500 connections, all closed, links again", async () => {
    const { visit, inNode } = await setUp(open)
    const page = await visit("a")
    const useUp = "try { for (let i = 0; i < 5000; i++) new RTCPeerConnection().close() } catch (e) { e.message }"
    expect(await page.inPage(useUp)).toContain("so many")
    await each([page, await inNode("n")], linkedTo(1))
  })

  it("a linked page says goodbye on its direct link, enters the back/forward cache, and links again after Back", async () => {
    const { site, visit, inNode } = await setUp(open)
    const [page, node] = [await visit("a"), await inNode("n")]
    await each([page, node], linkedTo(1))
    // The goodbye races with the close of the connection, so it is checked on each of several leaves.
    const chat = []
    for (let restored = 1; restored <= 5; restored++) {
      await page.inPage(`location.href = "${site}elsewhere"`)
      await each([node], ({ open, cursors }) => expect([open, cursors]).toEqual([0, { n: 0 }]))
      expect((await node.look()).events.at(-1)).toMatchObject({
        _tag: "LinkDown",
        reason: expect.stringContaining("the page was left")
      })
      chat.push(`meanwhile ${restored}`)
      await node.say(chat.at(-1))
      await page.inPage("history.back()")
      await each([node, page], linkedTo(1))
      await each([page], (view) => expect(view).toMatchObject({ restored, chat }))
    }
  })

  it("a page that sleeps for longer than its links last is linked again when it wakes, and catches up", async () => {
    const { visit, inNode } = await setUp(open)
    const [page, node] = [await visit("a"), await inNode("n")]
    await each([page, node], linkedTo(1))
    await page.cdp.send("Debugger.enable")
    await page.cdp.send("Debugger.pause")
    await node.say("meanwhile")
    await each([node], ({ open, cursors }) => expect([open, cursors]).toEqual([0, { n: 0 }]))
    await page.cdp.send("Debugger.disable")
    await each([node, page], linkedTo(1))
    await each([page], ({ chat }) => expect(chat).toEqual(["meanwhile"]))
  })
})
