/** The demo keeps what is written, and says truly what has become of it. */
import { join } from "@floodmesh/client"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { describeInBrowser, PLAIN_HOST } from "./Browser.js"
import {
  box,
  enter,
  joinTopic,
  lines,
  moveTo,
  names,
  openBeside,
  people,
  press,
  reactions,
  say,
  sees,
  shareDemo,
  start,
  startWithClock,
  states,
  turn,
  unread
} from "./Demo.js"

const shared = shareDemo()

const authors = (page: Page) => page.getByRole("log").locator("article bdi").allTextContents()
const draft = (page: Page) => box(page).inputValue()
const notes = (page: Page) => page.getByRole("textbox", { name: "Notes" })
const noted = (page: Page) => notes(page).inputValue()
const saveStatus = (page: Page) => page.locator(".save-status").textContent()
const times = (page: Page) =>
  page.locator("article time").evaluateAll((all) => all.map((time) => Date.parse(time.getAttribute("datetime") ?? "")))

/** How many pending writes have reached the page's storage. */
const savedWrites = (page: Page) =>
  page.evaluate(async () => {
    const done = <A>(request: IDBRequest<A>) =>
      new Promise<A>((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = await done(indexedDB.open("floodmesh:demo-0"))
    const keys = await done(database.transaction("values").objectStore("values").getAllKeys())
    database.close()
    return keys.filter((key) => `${key}`.includes("/draft/")).length
  })

/** A member of the shared server's room that is no page. */
const member = (name: string) => {
  const room = join(`${shared.url.replace("http", "ws")}mesh/b/${name}`)
  onTestFinished(() => room.close())
  return room
}

describeInBrowser("the demo's history in a browser", (open) => {
  it("a line sent offline is pending, outlives a reload, and is stored after a move to another relay", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann")
    await turn(ann.page, "Direct links", false)
    const cy = await enter(open, url, "c", "Cy")
    await press(ann.page, "Cy")
    await press(ann.page, "Stop relay a")
    await ann.page.getByText("Offline, so lines may be missing.").waitFor()
    await say(ann.page, "private")
    await sees(states, ["pending"], ann)
    await press(ann.page, /^#general/)
    await say(ann.page, "public")
    await sees(states, ["pending"], ann)

    // The two lines, and the card that tells Cy of the private one.
    await sees(savedWrites, 3, ann)
    await ann.page.reload()
    await sees(lines, ["public"], ann)
    expect([await states(ann.page), await lines(cy.page), await unread(cy.page)]).toEqual([["pending"], [], {}])

    await moveTo(ann.page, "b")
    await sees(lines, ["public"], ann, cy)
    await sees(states, ["stored"], ann, cy)
    await press(cy.page, "Ann 1 unread")
    await sees(lines, ["private"], cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("chat, topics, private conversations, drafts and marks outlive a switch, a reload and a move", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "kept")
    const cy = await enter(open, shared.url, "c", "Cy", "kept")
    const { page } = ann
    await joinTopic(page, "#tea")
    await press(page, "Cy")
    const conversations = [/^#general/, /^#tea/, /^Cy/]
    for (const [i, name] of conversations.entries()) {
      await press(page, name)
      expect(await draft(page)).toBe("")
      await say(page, `line ${i}`)
      await box(page).fill(`draft ${i}`)
    }
    const allIsThere = async () => {
      await page.getByRole("region", { name: "Private chat with Cy" }).waitFor()
      await page.getByRole("button", { name: "Leave #tea" }).waitFor()
      for (const [i, name] of conversations.entries()) {
        await press(page, name)
        await sees(lines, [`line ${i}`], ann)
        await sees(states, ["stored"], ann)
        expect(await draft(page)).toBe(`draft ${i}`)
      }
    }
    await allIsThere()
    await page.reload()
    await allIsThere()
    await moveTo(page, "b")
    await allIsThere()
    await sees(unread, {}, ann)

    for (const text of ["new", "newer"]) await say(cy.page, text)
    await joinTopic(cy.page, "#tea")
    await say(cy.page, "new")
    await sees(unread, { "#general": 2, "#tea": 1 }, ann)
    await press(page, /^#general/)
    await sees(unread, { "#tea": 1 }, ann)
    await press(page, /^Cy/)
    await page.reload()
    await sees(unread, { "#tea": 1 }, ann)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("two tabs of one browser are two people, and a new tab carries on where a closed one left off", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "seats")
    const second = await openBeside(ann, ann.page.url())
    await second.page.getByLabel("Your name").fill("Bo")
    await say(second.page, "mine")
    await box(second.page).fill("unsent")
    await sees(names, ["Ann", "Bo"], ann)
    await sees(states, ["stored"], ann)
    expect(await ann.page.getByRole("button", { name: "Edit" }).count()).toBe(0)
    await second.page.close()
    await sees((page) => page.evaluate(async () => (await navigator.locks.query()).held?.length), 1, ann)

    const third = await openBeside(ann, ann.page.url())
    await sees(draft, "unsent", third)
    await third.page.getByRole("button", { name: "Edit" }).waitFor()
    await sees(names, ["Ann", "Bo"], third)
  })

  it("a page on plain http, as a phone on the same network gets it, is the same person after a reload", async () => {
    const ann = await enter(open, shared.url.replace("127.0.0.1", PLAIN_HOST), "a", "Ann", "plain")
    expect(await ann.page.evaluate(() => isSecureContext)).toBe(false)
    await say(ann.page, "mine")
    await sees(states, ["stored"], ann)
    await ann.page.reload()
    await ann.page.getByRole("button", { name: "Edit" }).waitFor()
    await sees(names, ["Ann"], ann)
  })

  // Ann - a - b - c - Cy
  //           |
  //          Bo
  it("after a split of three minutes, every line written on any side is there, in one order", async () => {
    const demo = startWithClock()
    const url = await demo.url()
    const tabs = [
      await enter(open, url, "a", "Ann"),
      await enter(open, url, "b", "Bo"),
      await enter(open, url, "c", "Cy")
    ]
    const [ann, bo, cy] = tabs
    for (const { page } of tabs) await turn(page, "Direct links", false)
    await sees(names, ["Ann", "Bo", "Cy"], ann)
    await press(ann.page, "Stop relay b")
    await sees(names, ["Ann"], ann)
    await bo.page.getByText("Offline, so lines may be missing.").waitFor()
    await press(ann.page, "Wave")
    const said: Array<string> = []
    const allWrite = async (when: string) => {
      await say(bo.page, `middle ${when}`)
      for (const [{ page }, side] of [
        [ann, "west"],
        [cy, "east"]
      ] as const) {
        said.push(`${side} ${when}`)
        await say(page, `${side} ${when}`)
        await sees(lines, said, ann, cy)
      }
    }
    await allWrite("early")
    expect([await reactions(ann.page), await reactions(cy.page)]).toEqual([["👋 Ann"], []])
    await demo.skip(...tabs)
    await allWrite("late")
    await sees(states, ["pending", "pending"], bo)

    await press(cy.page, "Start relay b")
    await sees(lines, [...said, "middle early", "middle late"], ...tabs)
    await sees(states, Array(6).fill("stored"), ...tabs)
    const [, early = 0, late = 0] = await times(bo.page)
    expect(late - early).toBeGreaterThan(120_000)
  })

  it("two tabs that write at the same time show the same order", async () => {
    const tabs = [await enter(open, shared.url, "a", "Ann", "order"), await enter(open, shared.url, "c", "Cy", "order")]
    const texts = tabs.map((_, tab) => Array.from({ length: 8 }, (_, line) => `${tab}.${line}`))
    await Promise.all(
      tabs.map(async ({ page }, tab) => {
        for (const text of texts[tab]) await say(page, text)
      })
    )
    await sees(states, Array(16).fill("stored"), ...tabs)
    const [first, second] = await Promise.all(tabs.map(({ page }) => lines(page)))
    expect(first).toEqual(second)
    expect(first.toSorted()).toEqual(texts.flat())
  })

  it("after the server is stopped and started again, the conversations and the notes are there", async () => {
    const before = start({ PORT: "0" })
    const url = await before.url()
    const ann = await enter(open, url, "a", "Ann", "lobby")
    const { page } = ann
    await people(page).getByText("Tide").click()
    await say(page, "hello")
    const talk = ["hello", expect.stringMatching(/^Only I could read that/)]
    await sees(lines, talk, ann)
    await press(page, "Shared notes")
    await notes(page).fill("remember this")
    await sees(saveStatus, "Stored", ann)
    await joinTopic(page, "#tea")
    await say(page, "before")
    await sees(states, ["stored"], ann)
    before.child.kill("SIGINT")
    expect(await before.ended).toEqual({ code: 0, stderr: "" })
    await say(page, "between")
    await sees(states, ["stored", "pending"], ann)

    await start({ PORT: new URL(url).port, DEMO_DATA: before.folder }).url()
    const cy = await enter(open, url, "c", "Cy", "lobby")
    await joinTopic(cy.page, "#tea")
    await sees(lines, ["before", "between"], cy)
    expect(await authors(cy.page)).toEqual(["Ann", "Ann"])
    await press(cy.page, "Shared notes")
    await sees(noted, "remember this", cy)
    await page.reload()
    await people(page).getByText("Tide").click()
    await say(page, "hello")
    await sees(lines, [...talk, ...talk], ann)
  })

  it("only its author can edit or remove a line, and a change is pending until it is stored", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann")
    const cy = await enter(open, url, "c", "Cy")
    const { page } = ann
    for (const text of ["helo", "oops"]) await say(page, text)
    await sees(states, ["stored", "stored"], ann, cy)
    expect(await cy.page.getByRole("log").getByRole("button").count()).toBe(0)
    await moveTo(page, "b")
    await sees(lines, ["helo", "oops"], ann)
    await press(page, "Stop relay b")
    await page.getByText("Offline, so lines may be missing.").waitFor()
    await page.getByRole("button", { name: "Edit" }).first().click()
    await page.getByLabel("Edited line").fill("hello")
    await press(page, "Save")
    await page.getByRole("button", { name: "Remove" }).last().click()
    await sees(states, ["edit pending", "removal pending"], ann)

    await press(page, "Start relay b")
    await sees(lines, ["hello"], ann, cy)
    await sees(states, ["stored"], ann, cy)
    for (const words of ["edited", "A line was removed"]) await cy.page.getByRole("log").getByText(words).waitFor()
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("a line that a full room refuses shows as failed, and can be sent again", async () => {
    const filler = member("full").journal("filler", { latest: 0 })
    const fits = (length: number) =>
      filler.append("x".repeat(length)).then(
        () => true,
        () => false
      )
    const { id } = await filler.append("x".repeat(100_000))
    for (let length = 2 ** 19; length >= 1; length /= 2) while (await fits(length));
    const ann = await enter(open, shared.url, "a", "Ann", "full")
    await say(ann.page, "hello")
    await sees(states, ["failed"], ann)
    await ann.page.getByRole("alert").getByText("There is no space left for it.").waitFor()
    await filler.remove(id)
    await press(ann.page, "Retry")
    await sees(states, ["stored"], ann)
    expect([await ann.page.getByRole("alert").count(), ann.errors]).toEqual([0, []])
  })

  it("scrolling up loads older lines, and neither they nor a new line move what is being read", async () => {
    const chat = member("long").journal("#general")
    const write = (text: string) => chat.append({ key: "0".repeat(64), name: "Old", hue: 0, bot: false, text })
    const texts = Array.from({ length: 120 }, (_, i) => `line ${i}`)
    await Promise.all(texts.map(write))
    const ann = await enter(open, shared.url, "a", "Ann", "long")
    const log = ann.page.getByRole("log")
    await sees(lines, texts.slice(70), ann)
    for (const [first, next] of [
      [70, 20],
      [20, 0]
    ]) {
      const line = log.getByText(`line ${first}`, { exact: true })
      const top = await line.evaluate((line) => {
        line.closest("[role=log]")?.scrollTo({ top: -1e6 })
        return line.getBoundingClientRect().top
      })
      await sees(lines, texts.slice(next), ann)
      texts.push(`new ${first}`)
      await write(`new ${first}`)
      await sees(lines, texts.slice(next), ann)
      expect(Math.abs(((await line.boundingBox())?.y ?? 0) - top)).toBeLessThan(2)
    }
    await log.getByText("This is the beginning.").waitFor()
  })

  it("the notes load only when opened, merge what two people type, and keep each one's caret", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "notes")
    const cy = await enter(open, shared.url, "c", "Cy", "notes")
    const isLoaded = (page: Page) =>
      page.evaluate(() => performance.getEntriesByType("resource").some(({ name }) => name.includes("Notes")))
    expect(await isLoaded(ann.page)).toBe(false)
    for (const { page } of [ann, cy]) await press(page, "Shared notes")
    await notes(ann.page).fill("tea 😀")
    expect(await isLoaded(ann.page)).toBe(true)
    await sees(noted, "tea 😀", cy)
    await notes(cy.page).fill("green tea 😁")
    await sees(noted, "green tea 😁", ann)
    await notes(ann.page).press("End")
    await notes(cy.page).press("Home")
    await Promise.all([ann.page.keyboard.type(" and cake"), cy.page.keyboard.type("some hot ")])
    await sees(noted, "some hot green tea 😁 and cake", ann, cy)
    await sees(saveStatus, "Stored", ann, cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })
})
