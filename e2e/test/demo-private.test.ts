import { once } from "node:events"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { describeInBrowser } from "./Browser.js"
import { enter, lines, names, press, say, sees, shareDemo, visit } from "./Demo.js"

const shared = shareDemo()

/** A way to the demo's server that keeps every byte that browsers send it. */
const recorded = async () => {
  const sent: Array<Buffer> = []
  const sockets: Array<Socket> = []
  const server = createServer((near) => {
    const far = connect(Number(new URL(shared.url).port), "127.0.0.1")
    for (const socket of [near, far]) sockets.push(socket.on("error", () => {}))
    near
      .on("data", (bytes: Buffer) => sent.push(bytes))
      .pipe(far)
      .pipe(near)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, sent }
}

const notices = (page: Page) => page.getByRole("complementary", { name: "Private room" }).count()

const makeRoom = async (page: Page) => {
  await Promise.all([page.waitForEvent("load"), press(page, "New private room")])
  return page.getByLabel("Room link").inputValue()
}

describeInBrowser("a private room in the demo", (open) => {
  it("lets in only those with the whole link, says that it is private, and keeps its secret from the server", async () => {
    const { url, sent } = await recorded()
    const ann = await enter(open, url, "a", "Ann", "before")
    // Frames are masked on the wire, so they are also taken before that.
    const frames: Array<Buffer> = []
    ann.page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => frames.push(Buffer.from(payload))))
    expect(await notices(ann.page)).toBe(0)
    const link = await makeRoom(ann.page)
    const [bare = "", secret = ""] = link.split("#secret=fm1_")
    expect(secret).toMatch(/^[\w-]{43}$/)

    const outsider = await visit(open, bare, "Outsider")
    const cy = await visit(open, link, "Cy")
    await cy.page.getByRole("link", { name: "Relay c" }).click()
    await cy.page.getByText("Connected to relay c").waitFor()
    await sees(names, ["Ann", "Cy"], ann, cy)
    await say(outsider.page, "in public")
    await say(ann.page, "in private")
    await sees(lines, ["in private"], ann, cy)
    await sees(lines, ["in public"], outsider)
    expect(await names(outsider.page)).toEqual(["Outsider"])
    await sees(notices, 1, ann, cy)
    await sees(notices, 0, outsider)

    expect(Buffer.concat(sent).toString()).toMatch(/GET \/mesh\/c\/(~|%7E)[0-9a-f]{64} /)
    expect(frames).not.toEqual([])
    const everything = Buffer.concat([...sent, ...frames])
    expect([everything.includes(secret), everything.includes(secret, 0, "base64url")]).toEqual([false, false])

    // The next room's link differs only in its fragment.
    expect(await makeRoom(ann.page)).not.toBe(link)
    await sees(names, ["Ann"], ann)
    await sees(names, ["Cy"], cy)
    expect([ann.errors, cy.errors, outsider.errors]).toEqual([[], [], []])
  })

  it("a link that ends before its secret opens no room", async () => {
    const { page } = await open(`${shared.url}#secret=`)
    await page
      .getByRole("status")
      .getByText(/^Cannot join: .*secret/)
      .waitFor()
  })
})
