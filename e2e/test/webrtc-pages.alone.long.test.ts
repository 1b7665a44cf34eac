/** Direct links between Chromium pages, and from them to a member in Node. */
import { expect, it, vi } from "vitest"
import { relay as startRelay } from "../../packages/cli/test/Cli.js"
import { describeInBrowser } from "./Browser.js"
import { each, linkedTo, SOON, setUp } from "./DirectPages.js"

describeInBrowser("WebRTC in a browser", (open) => {
  it("five pages and a Node member lose nothing when the relay is killed, and a newcomer gets in when it is back", async () => {
    const { relay, visit, inNode } = await setUp(open)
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
    const { visit, inNode } = await setUp(open)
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

  it("direct links multiply neither the copies nor the bytes of cursors and chat", async () => {
    const { relay, visit } = await setUp(open)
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
})
