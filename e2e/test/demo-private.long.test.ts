import { once } from "node:events"
import { readdirSync, readFileSync } from "node:fs"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import { join as joinPath } from "node:path"
import { join } from "@floodmesh/client"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { describeInBrowser } from "./Browser.js"
import {
  enter,
  lines,
  moveTo,
  names,
  PATIENCE,
  people,
  press,
  say,
  sees,
  shareDemo,
  states,
  unread,
  visit
} from "./Demo.js"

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
    const [, secret = ""] = link.split("#secret=fm1_")
    expect(secret).toMatch(/^[\w-]{43}$/)

    const outsider = await enter(open, url, "a", "Outsider", "before")
    const cy = await visit(open, link, "Cy")
    await moveTo(cy.page, "c")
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

    expect(await makeRoom(ann.page)).not.toBe(link)
    await sees(names, ["Ann"], ann)
    await sees(names, ["Cy"], cy)
    expect([ann.errors, cy.errors, outsider.errors]).toEqual([[], [], []])
  })

  it("a link with no secret, or an empty, cut or wrong one, says what to do and dials nothing, until it is mended", async () => {
    const { page, errors } = await enter(open, shared.url, "a", "Ann", "links")
    const link = await makeRoom(page)
    await say(page, "inside")
    await sees(states, ["stored"], { page, errors })
    const [bare = ""] = link.split("#")
    const changed = link.slice(0, -1) + (link.endsWith("A") ? "B" : "A")
    const incomplete = /^This link is incomplete.*Ask whoever sent it for the whole link\.$/
    const damaged = /^This link is damaged.*Ask whoever sent it for the whole link\.$/
    await page.goto("about:blank")
    const dialled: Array<string> = []
    page.on("websocket", (socket) => dialled.push(socket.url()))
    for (const [url, words] of [
      [`${shared.url}?room=~mine`, /^This link names no room/],
      [`${shared.url}?room=private`, incomplete],
      [bare, incomplete],
      [`${bare}#sec`, incomplete],
      [`${bare}#secret=`, incomplete],
      [link.slice(0, -5), damaged],
      [changed, damaged]
    ] as const) {
      await page.goto("about:blank")
      await page.goto(url)
      expect(await page.getByRole("alert").textContent()).toMatch(words)
      expect(await page.getByRole("status").count()).toBe(0)
    }
    expect(dialled).toEqual([])

    await page.evaluate((link) => void setTimeout(() => location.assign(link)), link)
    await page.getByRole("log").getByText("inside").waitFor()
    expect(errors).toEqual([])
  })
})

describeInBrowser("private messages in the demo", (open) => {
  it("reach the addressee, marked until they are read, and not a third page", async () => {
    const ann = await enter(open, shared.url, "a", "Ann")
    const bo = await enter(open, shared.url, "b", "Bo")
    const cy = await enter(open, shared.url, "c", "Cy")
    await sees(names, ["Ann", "Bo", "Cy"], ann, bo, cy)
    await press(ann.page, "Cy")
    await ann.page.keyboard.type("for Cy")
    await ann.page.keyboard.press("Enter")
    await sees(unread, { Ann: 1 }, cy)
    expect(await lines(cy.page)).toEqual([])
    await press(cy.page, "Ann 1 unread")
    await say(cy.page, "for Ann")
    await sees(lines, ["for Cy", "for Ann"], ann, cy)

    await ann.page.keyboard.press("Escape")
    await ann.page.getByRole("log", { name: "Chat in #general" }).waitFor()
    await sees(unread, {}, ann, cy)
    // It takes the way that the first one would have, so Bo would have had that by now.
    await press(ann.page, "Bo")
    await say(ann.page, "for Bo")
    await press(bo.page, "Ann 1 unread")
    await sees(lines, ["for Bo"], ann, bo)
    await press(bo.page, "Cy")
    await bo.page.getByText("Nobody has written here yet").waitFor()
    await press(bo.page, /^#general/)
    await bo.page.getByRole("log", { name: "Chat in #general" }).waitFor()
    expect(await lines(bo.page)).toEqual([])
    expect([ann.errors, bo.errors, cy.errors]).toEqual([[], [], []])
  })

  it("go on after either side reloads or moves, and wait for one who is away", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "parting")
    const cy = await enter(open, shared.url, "c", "Cy", "parting")
    await press(ann.page, "Cy")
    await say(ann.page, "before")
    await press(cy.page, "Ann 1 unread")
    await cy.page.reload()
    await say(cy.page, "reloaded")
    await moveTo(ann.page, "b")
    await say(ann.page, "moved")
    await sees(lines, ["before", "reloaded", "moved"], ann, cy)
    await ann.page.getByRole("heading", { name: "Cy just you two" }).waitFor()

    const link = cy.page.url()
    await press(cy.page, /^#general/)
    await cy.page.goto("about:blank")
    await ann.page.getByRole("heading", { name: "Cy away" }).waitFor()
    await say(ann.page, "while away")
    await sees(states, Array(4).fill("stored"), ann)
    await ann.page.close()
    await cy.page.goto(link)
    await cy.page.getByRole("list", { name: "Away" }).getByRole("button", { name: "Ann 1 unread" }).click()
    await sees(lines, ["before", "reloaded", "moved", "while away"], cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("are in the database only encrypted, and another member who reads their journal gets no text", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "sealed")
    await enter(open, shared.url, "c", "Cy", "sealed")
    await say(ann.page, "words for everyone")
    await sees(states, ["stored"], ann)
    await press(ann.page, "Cy")
    await say(ann.page, "words for one")
    await sees(states, ["stored"], ann)
    const disk = readdirSync(shared.folder)
      .map((file) => readFileSync(joinPath(shared.folder, file), "latin1"))
      .join()
    expect([disk.includes("words for everyone"), disk.includes("words for one")]).toEqual([true, false])

    const room = join(`${shared.url.replace("http", "ws")}mesh/b/sealed`)
    onTestFinished(() => room.close())
    const journals = [...new Set(disk.match(/pair\/[0-9a-f]{64}/g))].map((name) => room.journal(name))
    const found = () => journals.flatMap(({ entries }) => entries.get().map(({ data }) => String(data)))
    await expect.poll(found, PATIENCE).toHaveLength(1)
    expect(`${found()} ${atob(found().join())}`).not.toContain("words")
  })

  it("get an answer from a bot at the far end of the chain", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "lobby")
    await people(ann.page).getByText("Tide").click()
    await say(ann.page, "hello")
    await sees(lines, ["hello", expect.stringMatching(/^Only I could read that, Ann\./)], ann)
  })
})
