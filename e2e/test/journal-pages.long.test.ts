/** Journals in Chromium, on a relay with SQLite: what outlives a reload, and where an entry's text can be found. */
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { generateSecret } from "@floodmesh/client"
import { expect, it } from "vitest"
import { enter, scoped } from "../../packages/client/test/Rooms.js"
import { freshFolder } from "../../packages/database/test/Files.js"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"
import { describeInBrowser, servePage } from "./Browser.js"
import { prepareRelay } from "./JournalRelay.js"

/** How soon the text of a removed entry must have left the files. */
const ERASED_WITHIN = 10_000

const poll = (read, timeout = 60_000) => expect.poll(read, { timeout })

const onSqlite = async () => {
  const folder = freshFolder()
  const relay = await prepareRelay()(join(folder, "chat.db"))
  const holds = (text: string) => readdirSync(folder).some((file) => readFileSync(join(folder, file)).includes(text))
  return { ...relay, holds }
}

describeInBrowser("a line typed offline", (open) => {
  it.for([
    ["public", "", true],
    ["private", generateSecret(), false]
  ] as const)("in a %s room outlives a reload, and two tabs store it once", async ([, secret, isReadable]) => {
    const LINE = "meet me under the clock"
    const [relay, line] = await Promise.all([onSqlite(), scoped(proxy())])
    const query = new URLSearchParams({ url: `${line.url}/lobby`, ...(secret && { secret }) })
    const site = `${await servePage(join(import.meta.dirname, "pages/journal.ts"))}?${query}`
    const { page, errors } = await open(site)
    const drafts = async () =>
      (await page.evaluate(() => dump())).filter((text) => text.startsWith("floodmesh/1/draft/"))

    await page.evaluate((text) => void chat.append(text), LINE)
    await poll(drafts).toHaveLength(1)
    expect((await page.evaluate(() => dump())).join().includes(LINE)).toBe(isReadable)
    await page.reload()
    const [second] = await Promise.all([
      page.waitForEvent("popup"),
      page.evaluate(() => void window.open(location.href, "_blank", "noopener"))
    ])
    second.on("pageerror", (error) => errors.push(error.message))
    await second.waitForFunction(() => "shown" in window)
    const inBoth = () => Promise.all([page, second].map((tab) => tab.evaluate(() => shown())))
    const pending = [{ data: LINE, state: "pending", mine: true, position: undefined }]
    await poll(inBoth).toEqual([pending, pending])
    await poll(() => page.evaluate(() => chat.status.get().state)).toBe("offline")

    line.target = relay.port
    for (const tab of [page, second]) await tab.evaluate(() => dispatchEvent(new Event("online")))
    // Each of these comes after its tab's own try at the line, so a second copy would show among them.
    await Promise.all([page, second].map((tab) => tab.evaluate(() => chat.append("later").then(() => {}))))
    const stored = [LINE, "later", "later"].map((data, i) => ({ data, state: "stored", mine: true, position: i + 1 }))
    await poll(inBoth).toEqual([stored, stored])
    await poll(drafts).toEqual([])
    const reader = enter(relay.url, { secret: secret || undefined }).journal("chat")
    await poll(reader.entries.get).toMatchObject(stored.map((entry) => ({ ...entry, mine: false })))
    expect([relay.holds(reader.entries.get()[0].id), relay.holds(LINE)]).toEqual([true, isReadable])
    expect(errors.filter((error) => !error.startsWith("WebSocket connection to"))).toEqual([])
  })

  it("is saved in one transaction with the writes beside it, and calls keep their order", async () => {
    const { url } = await scoped(proxy())
    const { page } = await open(`${await servePage(join(import.meta.dirname, "pages/journal.ts"))}?url=${url}/lobby`)
    const outcome = await page.evaluate(async () => {
      const storage = browserStorage("order")
      const { put } = IDBObjectStore.prototype
      const transactions = new Set()
      IDBObjectStore.prototype.put = function (...args) {
        transactions.add(this.transaction)
        return put.apply(this, args)
      }
      const set = (key, byte) => storage.set(key, Uint8Array.of(byte))
      await Promise.all([set("a", 1), set("b", 1), storage.delete("a"), storage.delete("b"), set("b", 2), set("c", 3)])
      const values = await Promise.all(["a", "b", "c"].map(async (key) => (await storage.get(key))?.[0]))
      return [values, transactions.size, storage === browserStorage("order")]
    })
    expect(outcome).toEqual([[undefined, 2, 3], 2, true])
  })
})

it("the text of a removed entry, and the old text of an edited one, leave the files of a running relay", async () => {
  const { url, holds } = await onSqlite()
  const chat = enter(url).journal("chat")
  // The long ones take pages of their own in SQLite.
  const texts = ["to be removed", "to be edited", "long and removed ", "long and edited "]
  const others = (count: number) => Array.from({ length: count }, (_, n) => chat.append(`it stays ${n}`))
  const entries = await Promise.all([
    ...texts.map((text, i) => chat.append(text.repeat(i < 2 ? 1 : 2000))),
    ...others(200)
  ])
  expect(texts.filter(holds)).toEqual(texts)
  await Promise.all(
    texts.map((_, i) => (i % 2 ? chat.edit(entries[i].id, "the new text") : chat.remove(entries[i].id)))
  )
  await poll(() => texts.filter(holds), ERASED_WITHIN).toEqual([])
  expect(["the new text", "it stays 199"].map(holds)).toEqual([true, true])
})
