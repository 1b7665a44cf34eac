import { once } from "node:events"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { describeInBrowser } from "./Browser.js"
import { enter, lines, names, people, press, say, sees, shareDemo, visit } from "./Demo.js"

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

const unread = (page: Page) => page.locator(".unread").allTextContents()

describeInBrowser("private messages in the demo", (open) => {
  it("reach the addressee, marked until they are read, and not a third page", async () => {
    const ann = await enter(open, shared.url, "a", "Ann")
    const bo = await enter(open, shared.url, "b", "Bo")
    const cy = await enter(open, shared.url, "c", "Cy")
    await sees(names, ["Ann", "Bo", "Cy"], ann, bo, cy)
    await press(ann.page, "Cy")
    await ann.page.keyboard.type("for Cy")
    await ann.page.keyboard.press("Enter")
    await sees(unread, ["1"], cy)
    expect(await lines(cy.page)).toEqual([])
    await press(cy.page, "Ann 1 unread")
    await say(cy.page, "for Ann")
    await sees(lines, ["for Cy", "for Ann"], ann, cy)

    await ann.page.keyboard.press("Escape")
    expect(await ann.page.locator(":focus bdi").textContent()).toBe("Cy")
    await sees(unread, [], ann, cy)
    // It takes the way that the first one would have, so Bo would have had that by now.
    await press(ann.page, "Bo")
    await say(ann.page, "for Bo")
    await press(bo.page, "Ann 1 unread")
    await sees(lines, ["for Bo"], ann, bo)
    await press(bo.page, "Cy")
    await sees(lines, [], bo)
    await press(bo.page, "Back to #general")
    await bo.page.getByRole("log", { name: "Chat in #general" }).waitFor()
    expect(await lines(bo.page)).toEqual([])
    expect([ann.errors, bo.errors, cy.errors]).toEqual([[], [], []])
  })

  it("can be read on a phone after their sender has left, and a reply is then held back", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "parting")
    const cy = await enter(open, shared.url, "c", "Cy", "parting")
    await cy.page.setViewportSize({ width: 320, height: 600 })
    await press(ann.page, "Cy")
    await say(ann.page, "goodbye")
    await sees(unread, ["1"], cy)
    await ann.page.close()
    await sees(names, ["Cy"], cy)
    await press(cy.page, "Ann 1 unread")
    await sees(lines, ["goodbye"], cy)
    await say(cy.page, "wait")
    await cy.page.getByRole("alert").getByText("Not sent: Ann is out of reach.").waitFor()
    expect(await cy.page.getByRole("textbox", { name: "Message" }).inputValue()).toBe("wait")
    expect(await cy.page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
  })

  it("get an answer from a bot at the far end of the chain", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "lobby")
    await people(ann.page).getByText("Tide").click()
    await say(ann.page, "hello")
    await sees(lines, ["hello", expect.stringMatching(/^Only I could read that, Ann\. Even relay c/)], ann)
  })
})
