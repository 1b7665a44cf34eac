import { spawn } from "node:child_process"
import { once } from "node:events"
import { type AddressInfo, createServer } from "node:net"
import { join } from "node:path"
import type { Page } from "playwright-core"
import { describe, expect, it, onTestFinished } from "vitest"
import { describeInBrowser } from "./Browser.js"

const MAIN = join(import.meta.dirname, "../../apps/demo/dist/server/main.js")

const start = (env: Record<string, string>) => {
  const child = spawn(process.execPath, [MAIN], { env })
  const output = { stdout: "", stderr: "" }
  child.stdout.on("data", (text) => (output.stdout += text))
  child.stderr.on("data", (text) => (output.stderr += text))
  const ended = once(child, "close").then(([code]) => ({ code, stderr: output.stderr }))
  onTestFinished(() => void child.kill("SIGKILL"))
  const url = async () => {
    await Promise.race([once(child.stdout, "data"), ended])
    const [found] = /http:\S+/.exec(output.stdout) ?? []
    if (found === undefined) throw new Error(`The demo printed no URL. ${output.stderr}`)
    return found
  }
  return { child, ended, url }
}

const say = async (page: Page, text: string) => {
  await page.getByRole("textbox", { name: "Message" }).fill(text)
  await page.keyboard.press("Enter")
}

const messages = (page: Page) => page.getByRole("list", { name: "Messages" }).locator("bdi")

describeInBrowser("the demo in a browser", (open) => {
  it("two pages exchange messages, markup stays text, and SIGTERM stops the server under them", async () => {
    const demo = start({ PORT: "0" })
    const url = await demo.url()
    const [a, b] = [await open(url), await open(url)]
    for (const { page } of [a, b]) {
      await page.getByRole("status").getByText("online").waitFor()
      await page.getByRole("list", { name: "Peers" }).getByRole("listitem").waitFor()
    }

    const markup = `<img src="x" onerror="document.title='ran'"><b>bold</b> &amp;`
    await say(a.page, "héllo 🌊")
    await messages(b.page).first().waitFor()
    await say(b.page, markup)
    for (const { page, errors } of [a, b]) {
      await messages(page).nth(1).waitFor()
      expect(await messages(page).allTextContents()).toEqual(["héllo 🌊", markup])
      expect(await page.locator("img, b").count()).toBe(0)
      expect(errors).toEqual([])
    }

    demo.child.kill("SIGTERM")
    expect(await demo.ended).toEqual({ code: 0, stderr: "" })
    await a.page.getByRole("status").getByText("offline").waitFor()
  })
})

describe("the demo's server", () => {
  it("serves only the page, on loopback, and stops on SIGINT", async () => {
    const demo = start({ PORT: "0" })
    const url = await demo.url()
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
    expect(await (await fetch(`${url}?from=test`)).text()).toContain("<title>floodmesh</title>")
    expect((await fetch(`${url}main.tsx`)).status).toBe(404)
    expect((await fetch(url, { method: "POST" })).status).toBe(405)
    demo.child.kill("SIGINT")
    expect(await demo.ended).toEqual({ code: 0, stderr: "" })
  })

  it("refuses a PORT that is in use with one sentence", async () => {
    const holder = createServer().listen(0, "127.0.0.1")
    onTestFinished(() => void holder.close())
    await once(holder, "listening")
    const { port } = holder.address() as AddressInfo
    expect(await start({ PORT: String(port) }).ended).toEqual({
      code: 1,
      stderr: `Cannot listen on 127.0.0.1:${port}: the port is in use; set PORT to another, or to 0 for any free one.\n`
    })
  })

  it("refuses a PORT that is no port with one sentence", async () => {
    expect(await start({ PORT: "70000" }).ended).toEqual({
      code: 1,
      stderr: "PORT must be a whole number from 0 to 65535.\n"
    })
  })
})
