import { spawn } from "node:child_process"
import { once } from "node:events"
import { createServer, get } from "node:http"
import { join } from "node:path"
import { createInterface } from "node:readline"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { scoped } from "../../packages/client/test/Rooms.js"
import { freshFolder } from "../../packages/database/test/Files.js"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"
import { describeInBrowser } from "./Browser.js"
import { storedKeys } from "./IndexedDb.js"

const MARKUP = "<img src=x onerror=alert(1)>"

/** Runs what `pnpm example NAME` runs, and gives the URL that it prints. */
const start = async (name: string) => {
  const run = join(import.meta.dirname, "../../examples/run.mjs")
  const child = spawn(process.execPath, [run, name], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, PORT: "0", DATABASE: join(freshFolder(), "editor.db"), NODE_ENV: "production" }
  })
  onTestFinished(() => void child.kill())
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), once(child, "exit")])
  expect(line).toMatch(/http:\/\/127\.0\.0\.1:\d+\//)
  return (user: string) => `${/http:\S+/.exec(line)}?name=${encodeURIComponent(user)}`
}

/** Stands for a cache that has the page's files while its relay cannot be reached. It gives its own port. */
const serveFilesOnly = async (port: string) => {
  const server = createServer(({ url }, response) =>
    get({ host: "127.0.0.1", port, path: url }, (file) => file.pipe(response.writeHead(file.statusCode, file.headers)))
  ).on("upgrade", (_, socket) => socket.destroy())
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => server.close().closeAllConnections())
  return server.address().port
}

const sees = <A>(read: () => Promise<A>, expected: A) => expect.poll(read, { timeout: 60_000 }).toEqual(expected)
const texts = (page: Page, selector: string) => () => page.locator(selector).allTextContents()

/** The editor's text, without the names on the cursors. */
const content = (page: Page) => () =>
  page.locator(".cm-content").evaluate((editor) => {
    const copy = editor.cloneNode(true) as Element
    for (const caret of copy.querySelectorAll(".cm-ySelectionCaret")) caret.remove()
    return copy.textContent
  })

const append = async (page: Page, text: string) => {
  await page.locator(".cm-content").press("Control+End")
  await page.keyboard.type(text)
}

describeInBrowser("the examples that are pages", (open) => {
  it.each(["html", "solid"])(
    "%s shows who is online and what they say, as text and by name, and sends no blank line",
    async (name) => {
      const url = await start(name)
      const [ada, eve] = [await open(url("Ada")), await open(url(MARKUP))]
      await sees(texts(ada.page, "[role=status], #online"), ["online", `Ada, ${MARKUP}`])
      await sees(texts(eve.page, "#online"), [`${MARKUP}, Ada`])
      await eve.page.getByLabel("Message").fill(MARKUP)
      await eve.page.keyboard.press("Enter")
      for (const { page } of [ada, eve]) await sees(texts(page, "li"), [`${MARKUP}: ${MARKUP}`])
      expect([await ada.page.locator("img").count(), await eve.page.getByLabel("Message").inputValue()]).toEqual([
        0,
        ""
      ])
      for (const line of ["", "   ", "bye"]) {
        await eve.page.getByLabel("Message").fill(line)
        await eve.page.keyboard.press("Enter")
      }
      const said = [`${MARKUP}: ${MARKUP}`, `${MARKUP}: bye`]
      await sees(texts(ada.page, "li"), said)
      await eve.page.close()
      await sees(texts(ada.page, "#online"), ["Ada"])
      expect(await texts(ada.page, "li")()).toEqual(said)
      expect([ada.errors, eve.errors]).toEqual([[], []])
    }
  )

  it("editor shares text and cursors, says whether they are saved, and keeps an offline edit over a reload", async () => {
    const url = await start("editor")
    const { port } = new URL(url("Ada"))
    const line = await scoped(proxy(Number(port)))
    const ada = await open(url("Ada").replace(`:${port}`, `:${new URL(line.url).port}`))
    const says = (status: string) => sees(texts(ada.page, "[role=status]"), [status])
    const newcomerSees = async (text: string) => {
      const { page, errors } = await open(url("Bob"))
      await sees(texts(page, "[role=status]"), ["Saved"])
      expect([await content(page)(), errors]).toEqual([text, []])
      await page.close()
    }

    await says("Saved")
    await append(ada.page, "hello")
    const eve = await open(url(MARKUP))
    await sees(content(eve.page), "hello")
    await append(eve.page, " world")
    await sees(content(ada.page), "hello world")
    await sees(texts(ada.page, ".cm-ySelectionInfo"), [MARKUP])
    expect(await ada.page.locator("img[src]").count()).toBe(0)
    await sees(texts(eve.page, "[role=status]"), ["Saved"])
    await eve.page.close()
    await sees(texts(ada.page, ".cm-ySelectionInfo"), [])

    // While the relay's answers are held back, the page cannot know that anything is saved.
    line.deafen()
    await append(ada.page, ",")
    await says("Saving…")
    line.resume()
    await says("Saved")

    line.target = await serveFilesOnly(port)
    line.cut()
    await says("Offline")
    await append(ada.page, " from a tunnel")
    // A reload cancels the writes that are still under way.
    await storedKeys(ada.page)
    await says("Offline")
    await ada.page.reload()
    await says("Offline")
    await sees(content(ada.page), "hello world, from a tunnel")
    await newcomerSees("hello world,")

    line.target = Number(port)
    await ada.page.evaluate(() => dispatchEvent(new Event("online")))
    await says("Saved")
    expect(await content(ada.page)()).toBe("hello world, from a tunnel")
    // A socket that opens and then stays silent.
    await ada.page.routeWebSocket(/./, () => {})
    await ada.page.reload()
    await says("Loading…")
    await ada.page.close()
    await newcomerSees("hello world, from a tunnel")
    expect([ada.errors.filter((error) => !error.startsWith("WebSocket connection to")), eve.errors]).toEqual([[], []])
  })
})
