/** A page's life in Chromium with its back/forward cache on. `restored` counts a page's returns from that cache. */
import { join } from "node:path"
import { Broadcast, generateSecret, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Exit, Redacted, Scope } from "effect"
import { expect, it, onTestFinished } from "vitest"
import { linked } from "../../packages/transport-ws/test/Nodes.js"
import { describeInBrowser, servePage } from "./Browser.js"

const SOON = { timeout: 20_000, interval: 20 }

describeInBrowser("a page that is left and shown again", (open) => {
  const visit = async (query: Record<string, string>) => {
    const scope = Effect.runSync(Scope.make())
    onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
    const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
    const { url } = await run(WebSocketRelay.make({ port: 0 }))
    const watcher = await run(linked(url))
    const presence = await run(Effect.provideService(Effect.provide(Presence, PresenceLive), Broadcast, watcher))
    const site = await servePage(join(import.meta.dirname, "pages/resident.ts"))
    const address = (name: string) => `${site}?${new URLSearchParams({ url, name, ...query })}`
    const { page } = await open(address("first"))
    // Playwright loses track of a page that comes from the cache, and the protocol below it does not.
    const cdp = await page.context().newCDPSession(page)
    const inPage = async (expression: string) =>
      (await cdp.send("Runtime.evaluate", { expression, returnByValue: true })).result.value
    const names = async () => (await run(presence.online)).flatMap(({ state }) => state?.name ?? [])
    return {
      cdp,
      inPage,
      site,
      address,
      say: (text: string) => run(watcher.say(text)),
      sees: (expected: object) => expect.poll(() => inPage("look()"), SOON).toMatchObject(expected),
      online: (...expected: Array<string>) => expect.poll(names, SOON).toEqual(expected),
      // Only a goodbye takes a peer off the roster in the same moment as out of the graph.
      leavesAtOnce: async () => {
        await expect.poll(async () => (await run(presence.graph)).nodes.length, SOON).toBe(2)
        expect(await names()).toEqual([])
      }
    }
  }

  it("is gone at once when a link is followed, and after Back has its history and what it missed", async () => {
    const { inPage, site, say, sees, online, leavesAtOnce } = await visit({})
    await online("first")
    await say("before")
    await sees({ lines: ["before"] })
    await inPage(`location.href = "${site}elsewhere"`)
    await leavesAtOnce()
    await say("meanwhile")
    await inPage("history.back()")
    await online("first")
    await sees({ restored: 1, status: "online", lines: ["before", "meanwhile"] })
  })

  it("is online whenever it is in front, though the page before it has the same identity", async () => {
    const { inPage, address, say, sees, online } = await visit({ identity: Redacted.value(generateSecret()) })
    await online("first")
    await inPage(`location.href = "${address("second")}"`)
    await online("second")
    for (const restored of [1, 2, 3]) {
      for (const [way, name] of Object.entries({ back: "first", forward: "second" })) {
        await inPage(`history.${way}()`)
        await online(name)
        await say(`${name} ${restored}`)
        await sees({ name, restored, status: "online", lines: expect.arrayContaining([`${name} ${restored}`]) })
      }
    }
  })

  it("comes back and catches up after a freeze that outlasts its link", async () => {
    const { cdp, say, sees, online } = await visit({})
    await online("first")
    // Playwright keeps its pages visible, and Chromium freezes only hidden ones. A debugger's pause stops all tasks too.
    await cdp.send("Debugger.enable")
    await cdp.send("Debugger.pause")
    await online()
    await say("meanwhile")
    await cdp.send("Debugger.disable")
    await online("first")
    await sees({ status: "online", lines: ["meanwhile"] })
  })
})
