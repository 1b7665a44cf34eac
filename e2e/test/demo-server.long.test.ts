import { once } from "node:events"
import { existsSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { join } from "node:path"
import { describe, expect, it, onTestFinished } from "vitest"
import { startAfresh } from "./Demo.js"

describe("the demo's server", () => {
  it("serves only the page, on loopback, and stops on SIGINT", async () => {
    const demo = startAfresh({ PORT: "0" })
    const url = await demo.url()
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
    expect(demo.output.stdout).toMatch(/^Starting three relays/)
    const file = join(demo.folder, "demo.db")
    expect(demo.output.stdout).toContain(`Conversations are kept in ${file}`)
    expect(existsSync(file)).toBe(true)
    expect(await (await fetch(`${url}?from=test`)).text()).toContain("<title>floodmesh</title>")
    expect((await fetch(`${url}main.tsx`)).status).toBe(404)
    expect((await fetch(url, { method: "POST" })).status).toBe(405)
    expect(await (await fetch(`${url}ice`)).json()).toEqual([
      { urls: expect.stringMatching(/^stun:127\.0\.0\.1:\d+$/) }
    ])
    demo.child.kill("SIGINT")
    expect(await demo.ended).toEqual({ code: 0, stderr: "" })
  })

  it("refuses a PORT that is in use with one sentence", async () => {
    const holder = createServer().listen(0, "127.0.0.1")
    onTestFinished(() => void holder.close())
    await once(holder, "listening")
    const { port } = holder.address() as AddressInfo
    expect(await startAfresh({ PORT: String(port) }).ended).toEqual({
      code: 1,
      stderr: `Cannot listen on 127.0.0.1:${port}: the port is in use; set PORT to another, or to 0 for any free one.\n`
    })
  })

  it("refuses a DEMO_DATA that is no folder, and says what to do", async () => {
    expect(await startAfresh({ PORT: "0", DEMO_DATA: import.meta.filename }).ended).toEqual({
      code: 1,
      stderr: expect.stringMatching(/^Cannot keep conversations in .+\. Set DEMO_DATA to another folder\.\n$/)
    })
  })

  it("refuses a PORT that is no port with one sentence", async () => {
    expect(await startAfresh({ PORT: "70000" }).ended).toEqual({
      code: 1,
      stderr: "PORT must be a whole number from 0 to 65535.\n"
    })
  })
})
