/** Direct links between Chromium pages, and from them to a member in Node. */
import { join } from "node:path"
import { expect, it, onTestFinished, vi } from "vitest"
import { relay as startRelay } from "../../packages/cli/test/Cli.js"
import { loopback } from "../../packages/transport-webrtc/test/Loopback.js"
import { describeInBrowser, servePage } from "./Browser.js"
import { play } from "./pages/Player.js"

const SOON = { timeout: 40_000, interval: 50 }

describeInBrowser("WebRTC in a browser", (open) => {
  const setUp = async () => {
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
  const each = async (members, check: (view, name: string) => void) => {
    for (const { look, name } of members) await vi.waitFor(async () => check(await look(), name), SOON)
  }
  const linkedTo = (least: number) => (view) => {
    expect(view.direct.length).toBeGreaterThanOrEqual(least)
    expect(view.open).toBe(view.direct.length)
  }

  it("five pages and a Node member lose nothing when the relay is killed, and a newcomer gets in when it is back", async () => {
    const { relay, visit, inNode } = await setUp()
    const pages = await Promise.all([..."abcde"].map((name) => visit(name)))
    const members = [...pages, await inNode("n")]
    await each(members, linkedTo(4))

    const moving = Promise.all(members.map(({ move }) => move(20, true)))
    await each(members, ({ moves }) => expect(moves).toBeGreaterThan(25))
    await relay.stop("SIGKILL")
    await moving
    const linesOf = (name: string) => Array.from({ length: 20 }, (_, i) => `${name} ${i + 1}`)
    await each(members, ({ chat, moves, cursors, relays, events }, name) => {
      const lines = members.flatMap((other) => (other.name === name ? [] : linesOf(other.name)))
      expect(chat.toSorted()).toEqual(lines.sort())
      expect({ moves, relays }).toEqual({ moves: 5 * 20, relays: 0 })
      expect(cursors).toEqual({ a: 20, b: 20, c: 20, d: 20, e: 20, n: 20 })
      expect(events.filter(({ _tag, address }) => _tag !== "LinkUp" && address?.startsWith("webrtc:"))).toEqual([])
    })

    await startRelay(["--port", relay.port])
    await each(members, ({ relays }) => expect(relays).toBe(1))
    const newcomer = await visit("z")
    await each([newcomer], linkedTo(4))
    await newcomer.move(1, true)
    await each(members, (view) =>
      expect(view).toMatchObject({ cursors: { z: 1 }, chat: expect.arrayContaining(["z 1"]) })
    )
    expect(pages.flatMap(({ errors }) => errors).filter((error) => !error.includes("WebSocket"))).toEqual([])
  })

  it("100 reloads of one page leave no connection behind on the others", async () => {
    const { visit, inNode } = await setUp()
    const watcher = await visit("a")
    const others = [watcher, await inNode("n")]
    const restless = await visit("r")
    for (let i = 0; i < 100; i++) {
      // Every other reload comes as soon as a dial has begun.
      const ready = i % 2 === 0 ? (view) => view.direct.length === 2 : (view) => view.made > 0
      await expect.poll(async () => ready(await restless.look()), { ...SOON, interval: 5 }).toBe(true)
      await restless.page.reload()
    }
    await restless.page.close()
    await each(others, ({ open, direct, cursors }) => {
      expect([open, direct.length, cursors]).toEqual([1, 1, { a: 0, n: 0 }])
    })
    expect((await watcher.look()).made).toBeGreaterThanOrEqual(50)
    await vi.waitFor(async () => {
      await watcher.cdp.send("HeapProfiler.collectGarbage")
      expect(await watcher.inPage("uncollected()")).toBe(1)
    }, SOON)
  }, 300_000)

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
    const { visit, inNode } = await setUp()
    const page = await visit("a")
    const useUp = "try { for (let i = 0; i < 5000; i++) new RTCPeerConnection().close() } catch (e) { e.message }"
    expect(await page.inPage(useUp)).toContain("so many")
    await each([page, await inNode("n")], linkedTo(1))
  })

  it("direct links multiply neither the copies nor the bytes of cursors and chat", async () => {
    const { relay, visit } = await setUp()
    const costs = async (query: { url: string; star?: string }) => {
      const pages = await Promise.all([..."abcde"].map((name) => visit(name, query)))
      await each(pages, linkedTo(query.star ? 0 : 4))
      await each(pages, ({ cursors }) => expect(Object.keys(cursors)).toHaveLength(5))
      const totals = async () => {
        const views = await Promise.all(pages.map(({ look }) => look()))
        return views.reduce(([packets, bytes], view) => [packets + view.usage.packets, bytes + view.bytes], [0, 0])
      }
      let steps = 0
      const cost = async (count: number, chats: boolean) => {
        const before = await totals()
        await Promise.all(pages.map(({ move }) => move(count, chats)))
        steps += count
        await each(pages, ({ moves }) => expect(moves).toBe(4 * steps))
        return (await totals()).map((total, i) => total - before[i])
      }
      // The first messages cross every link, and show which links are spare.
      await cost(10, true)
      const phases = [await cost(15, false), await cost(15, true)]
      await Promise.all(pages.map(({ page }) => page.close()))
      return phases
    }
    const star = await costs({ url: `${relay.url}/star`, star: "yes" })
    const mesh = await costs({ url: `${relay.url}/mesh` })
    for (const [i, phase] of ["cursors", "cursors and chat"].entries()) {
      const [copies, bytes] = mesh[i].map((cost, j) => cost / star[i][j])
      console.info(
        `${phase}: ${copies.toFixed(2)} times the packets of a star, and ${bytes.toFixed(2)} times the bytes`
      )
      expect(copies).toBeLessThan(1.5)
      // Each link has frames and acknowledgements of its own, which weigh much beside messages as small as these.
      expect(bytes).toBeLessThan(2)
    }
  })

  it("a linked page says goodbye on its direct link, enters the back/forward cache, and links again after Back", async () => {
    const { site, visit, inNode } = await setUp()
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
    const { visit, inNode } = await setUp()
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
