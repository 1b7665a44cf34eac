/** The demo's server as a process, and what a visitor does and sees on its page. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { dirname, join } from "node:path"
import type { Page } from "playwright-core"
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest"
import type { Open, Tab } from "./Browser.js"

const MAIN = join(import.meta.dirname, "../../apps/demo/dist/server/main.js")

const BUNDLED_ONCE = [process.execPath, "--import", new URL("demo-bundled-once.mjs", import.meta.url).href]

/** In the folder of the bundled command, which is new for each test run and is removed after it. */
const SAVED_PAGE = join(dirname(inject("bundledCommand")), "demo-page")

const launch = (env: Record<string, string>, node: ReadonlyArray<string>) => {
  const [program = "", ...args] = [...node, MAIN]
  const child = spawn(program, args, { env: { PATH: process.env.PATH, SAVED_PAGE, ...env } })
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
  return { child, ended, url, output }
}

const forThisTest = (demo: ReturnType<typeof launch>) => {
  onTestFinished(() => void demo.child.kill("SIGKILL"))
  return demo
}

/** A server for this test alone. `prefix` is the words that run it on another host. */
export const start = (env: Record<string, string>, prefix: ReadonlyArray<string> = []) =>
  forThisTest(launch(env, [...prefix, ...BUNDLED_ONCE]))

/** A server just as `pnpm start` runs it, which takes seconds longer because it bundles the page itself. */
export const startAfresh = (env: Record<string, string>) => forThisTest(launch(env, [process.execPath]))

/** One server for a file. A test that stops it or a relay starts its own. */
export const shareDemo = () => {
  const shared = { url: "" }
  let demo: ReturnType<typeof launch> | undefined
  beforeAll(async () => {
    demo = launch({ PORT: "0" }, BUNDLED_ONCE)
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

export const say = async (page: Page, text: string) => {
  await page.getByRole("textbox", { name: "Message" }).fill(text)
  await page.keyboard.press("Enter")
}

export const press = (page: Page, name: string) => page.getByRole("button", { name }).press("Enter")
export const turn = (page: Page, name: "Direct links" | "Slow link", isOn: boolean) =>
  page.getByRole("switch", { name }).setChecked(isOn)
export const status = (page: Page) => page.getByRole("status").textContent()
export const drawn = (page: Page) => page.getByRole("img", { name: "The mesh" })
export const directLinks = (page: Page) => drawn(page).locator('[data-kind="direct"]').count()
export const people = (page: Page) => page.getByRole("list", { name: "People" })
export const names = async (page: Page) => (await people(page).locator("bdi").allTextContents()).sort()
export const lines = (page: Page) => page.getByRole("log").locator("article p").allTextContents()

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
