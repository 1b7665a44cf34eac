/** The demo's server as a process, and what a visitor does and sees on its page. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync } from "node:fs"
import { dirname, join } from "node:path"
import type { Page } from "playwright-core"
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest"
import type { Open, Tab } from "./Browser.js"
import { SKIP_MILLIS, skipAhead } from "./demo-clock.mjs"

const MAIN = join(import.meta.dirname, "../../apps/demo/dist/server/main.js")

const preload = (file: string) => ["--import", new URL(file, import.meta.url).href]
const BUNDLED_ONCE = [process.execPath, ...preload("demo-bundled-once.mjs")]

/** The folder of the bundled command, which is new for each test run and is removed after it. */
const SCRATCH = dirname(inject("bundledCommand"))
const SAVED_PAGE = join(SCRATCH, "demo-page")

const launch = (env: Record<string, string>, node: ReadonlyArray<string>) => {
  const [program = "", ...args] = [...node, MAIN]
  const folder = env.DEMO_DATA ?? mkdtempSync(join(SCRATCH, "demo-data-"))
  const child = spawn(program, args, { env: { PATH: process.env.PATH, SAVED_PAGE, ...env, DEMO_DATA: folder } })
  const output = { stdout: "", stderr: "" }
  child.stdout.on("data", (text) => (output.stdout += text))
  child.stderr.on("data", (text) => (output.stderr += text))
  const ended = once(child, "close").then(([code]) => ({ code, stderr: output.stderr }))
  const url = async () => {
    for (;;) {
      const [found] = /http:\S+/.exec(output.stdout) ?? []
      if (found !== undefined) return found
      const next = await Promise.race([once(child.stdout, "data"), ended])
      if (!Array.isArray(next)) throw new Error(`The demo printed no URL. ${output.stderr}`)
    }
  }
  return { child, ended, url, output, folder }
}

const forThisTest = (demo: ReturnType<typeof launch>) => {
  onTestFinished(() => void demo.child.kill("SIGKILL"))
  return demo
}

/** A server for this test alone. `prefix` is the words that run it on another host. */
export const start = (env: Record<string, string>, prefix: ReadonlyArray<string> = []) =>
  forThisTest(launch(env, [...prefix, ...BUNDLED_ONCE]))

/** A server whose clocks `skip` puts forward by three minutes, together with those of the pages that it is given. */
export const startWithClock = () => {
  const demo = forThisTest(launch({ PORT: "0" }, [...BUNDLED_ONCE, ...preload("demo-clock.mjs")]))
  const skip = async (...tabs: Array<Tab>) => {
    demo.child.kill("SIGUSR2")
    await Promise.all(tabs.map(({ page }) => page.evaluate(skipAhead, SKIP_MILLIS)))
    await expect.poll(() => demo.output.stdout, PATIENCE).toContain("skipped")
  }
  return { ...demo, skip }
}

/** A server just as `pnpm start` runs it, which takes seconds longer because it bundles the page itself. */
export const startAfresh = (env: Record<string, string>) => forThisTest(launch(env, [process.execPath]))

/** One server for a file. A test that stops it or a relay starts its own. */
export const shareDemo = () => {
  const shared = { url: "", folder: "" }
  let demo: ReturnType<typeof launch> | undefined
  beforeAll(async () => {
    demo = launch({ PORT: "0" }, BUNDLED_ONCE)
    shared.folder = demo.folder
    shared.url = await demo.url()
  })
  afterAll(() => void demo?.child.kill("SIGKILL"))
  return shared
}

export const PATIENCE = { timeout: 30_000 }

export const visit = async (open: Open, link: string, name: string) => {
  const tab = await open(link)
  await tab.page.getByRole("status").getByText("Connected").waitFor()
  await tab.page.getByLabel("Your name").fill(name)
  return tab
}

/** A room of its own keeps the bots out. */
export const enter = (open: Open, url: string, relay: string, name: string, room = "test") =>
  visit(open, `${url}?room=${room}&relay=${relay}`, name)

/** Another tab of the same browser, which shares the first one's storage. */
export const openBeside = async ({ page }: Tab, link: string): Promise<Tab> => {
  const [other] = await Promise.all([
    page.context().waitForEvent("page"),
    page.evaluate((link) => void window.open(link, "_blank", "noopener"), link)
  ])
  return { page: other, errors: [] }
}

export const box = (page: Page) => page.getByRole("textbox", { name: "Message" })

export const say = async (page: Page, text: string) => {
  await box(page).fill(text)
  await box(page).press("Enter")
}

export const press = (page: Page, name: string | RegExp) => page.getByRole("button", { name }).press("Enter")
export const joinTopic = async (page: Page, topic: string) => {
  await page.getByLabel("Topic to join").fill(topic)
  await page.keyboard.press("Enter")
  await page.getByRole("log", { name: `Chat in ${topic}` }).waitFor()
}
export const moveTo = async (page: Page, relay: string) => {
  await page.getByRole("link", { name: `Relay ${relay}` }).click()
  await page.getByRole("status").getByText(`Connected to relay ${relay}`).waitFor()
}
export const turn = (page: Page, name: "Direct links" | "Slow link", isOn: boolean) =>
  page.getByRole("switch", { name }).setChecked(isOn)
export const status = (page: Page) => page.getByRole("status").textContent()
export const drawn = (page: Page) => page.getByRole("img", { name: "The mesh" })
export const directLinks = (page: Page) => drawn(page).locator('[data-kind="direct"]').count()
export const people = (page: Page) => page.getByRole("list", { name: "People" })
export const names = async (page: Page) => (await people(page).locator("bdi").allTextContents()).sort()
export const lines = (page: Page) => page.getByRole("log").locator("article p").allTextContents()

export const states = (page: Page) => page.getByRole("log").locator(".state").allTextContents()
export const reactions = (page: Page) =>
  page.getByRole("list", { name: "Latest reactions" }).getByRole("listitem").allTextContents()
/** The conversations that are marked, each with its count of new lines. */
export const unread = (page: Page) =>
  page
    .locator(".unread")
    .evaluateAll((all) =>
      Object.fromEntries(
        all.map((mark) => [mark.parentElement?.querySelector("bdi")?.textContent, Number(mark.textContent)])
      )
    )

export const sees = async <A>(read: (page: Page) => Promise<A>, expected: A, ...tabs: Array<Tab>) => {
  for (const { page } of tabs) await expect.poll(() => read(page), PATIENCE).toEqual(expected)
}

/** Where each cursor is drawn, by name, to the nearest 10 pixels across. */
export const cursors = (page: Page) =>
  page
    .locator("[data-cursor]")
    .evaluateAll((all) =>
      Object.fromEntries(all.map((one) => [one.dataset.cursor, 10 * Math.round(one.getBoundingClientRect().x / 10)]))
    )
