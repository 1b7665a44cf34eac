/** How the demo looks, and that it can be used by keyboard and with a screen reader. */
import axe from "axe-core"
import type { Locator, Page } from "playwright-core"
import { expect, it } from "vitest"
import { describeInBrowser } from "./Browser.js"
import {
  box,
  directLinks,
  drawn,
  enter,
  joinTopic,
  lines,
  names,
  PATIENCE,
  people,
  press,
  say,
  sees,
  shareDemo,
  start,
  states,
  status,
  turn
} from "./Demo.js"

const shared = shareDemo()

const [DESKTOP, PHONE] = [
  { width: 1280, height: 760 },
  { width: 390, height: 664 }
]

const boxOf = (locator: Locator) => locator.evaluate((element): DOMRect => element.getBoundingClientRect().toJSON())

/** What axe finds at each size, in light and dark. The page's policy allows no script tag, so it is evaluated. */
const violations = async (page: Page) => {
  await page.evaluate(axe.source)
  const found = []
  for (const colorScheme of ["light", "dark"] as const) {
    for (const size of [DESKTOP, PHONE]) {
      await page.emulateMedia({ colorScheme })
      await page.setViewportSize(size)
      const { violations, passes }: axe.AxeResults = await page.evaluate(
        "axe.run({ rules: { 'target-size': { enabled: true } } })"
      )
      expect(passes.map(({ id }) => id)).toContain("color-contrast")
      found.push(
        ...violations.map(({ id, nodes }) => [
          colorScheme,
          size.width,
          id,
          nodes.map(({ html, failureSummary }) => `${html} ${failureSummary}`)
        ])
      )
    }
  }
  return found
}

/** The colours of all that stands for the person of that name. */
const coloursOf = (page: Page, name: string) =>
  page.evaluate((name) => {
    const paint = (whole: string, part: string, property: "fill" | "backgroundColor") => {
      const element = [...document.querySelectorAll(whole)].find((it) =>
        it.querySelector("bdi")?.textContent?.startsWith(name)
      )
      return element && getComputedStyle(element.querySelector(part) as Element)[property]
    }
    return [
      paint(".people li", ".avatar", "backgroundColor"),
      paint(".line", ".avatar", "backgroundColor"),
      paint(".mesh-person", "rect", "fill"),
      paint(".cursor", "svg", "fill")
    ]
  }, name)

/** Presses Tab until the focus is on `target`, and checks that it shows there. */
const tabTo = async (page: Page, target: Locator) => {
  await target.waitFor()
  for (let presses = 0; presses < 60 && !(await target.evaluate((it) => it.matches(":focus"))); presses++) {
    await page.keyboard.press("Tab")
  }
  expect(await target.evaluate((it) => [it.matches(":focus"), getComputedStyle(it).outlineStyle])).toEqual([
    true,
    "solid"
  ])
}

describeInBrowser("the demo's page", (open) => {
  it("passes axe-core in light and dark, at 1280 and 390 px: in the lobby, in private, with no relay, in the notes and on a bad link", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann", "lobby")
    const cy = await enter(open, url, "c", "Cy", "lobby")
    await sees(directLinks, 1, ann)
    await say(cy.page, "hello")
    await press(cy.page, "Ann")
    await say(cy.page, "psst")
    await ann.page.getByRole("button", { name: "Cy 1 unread" }).waitFor()
    expect(await violations(ann.page)).toEqual([])

    await press(cy.page, "Stop all relays")
    await turn(cy.page, "Slow link", true)
    await press(cy.page, "Send a 1 MB message")
    expect(await violations(cy.page)).toEqual([])

    await Promise.all([ann.page.waitForEvent("load"), press(ann.page, "New private room")])
    await ann.page.getByText("This tab is cut off.").waitFor()
    await press(ann.page, "Shared notes")
    await ann.page.getByRole("textbox", { name: "Notes" }).waitFor()
    expect(await violations(ann.page)).toEqual([])

    await ann.page.goto(`${url}?room=private`)
    await ann.page.getByRole("alert").waitFor()
    expect(await violations(ann.page)).toEqual([])
  })

  it("has the message box a few keys away, and gives it the focus of any control that goes away", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "focus")
    const cy = await enter(open, shared.url, "c", "Cy", "focus")
    const { page } = ann
    const focus = () => page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent)
    await page.reload()
    await sees(focus, "Message", ann)
    await page.getByRole("heading", { name: "floodmesh" }).click()
    await page.keyboard.press("Shift+Tab")
    await sees(focus, "Skip to the chat", ann)
    await page.keyboard.press("Enter")
    await sees(focus, "Message", ann)

    await say(page, "helo")
    for (const key of ["Escape", "Enter"]) {
      await press(page, "Edit")
      await sees(focus, "Edited line", ann)
      await page.keyboard.press(key)
      await sees(focus, "Message", ann)
    }
    await press(page, "Remove")
    await sees(focus, "Message", ann)
    await joinTopic(page, "#tea")
    await sees(focus, "Message", ann)
    await press(page, "Leave #general")
    await sees(focus, "Message", ann)
    await press(page, "Shared notes")
    await sees(focus, "Notes", ann)
    await press(page, "Cy")
    await sees(focus, "Message", ann)
    await page.keyboard.press("Escape")
    await page.getByRole("log", { name: "Chat in #tea" }).waitFor()
    await sees(focus, "Message", ann)
    await people(page).getByRole("button", { name: "Cy" }).focus()
    await cy.page.close()
    await sees(focus, "Message", ann)
  })

  it("works by keyboard alone", async () => {
    const url = await start({ PORT: "0" }).url()
    const cy = await enter(open, url, "c", "Cy")
    const ann = await open(`${url}?room=test`)
    const { page } = ann
    const use = async (role: "button" | "switch" | "textbox" | "link", name: string, ...keys: Array<string>) => {
      await tabTo(page, page.getByRole(role, { name }))
      for (const key of keys) await page.keyboard.press(key)
    }
    await use("textbox", "Message", ..."hi", "Enter")
    await sees(lines, ["hi"], cy)
    await sees(directLinks, 1, ann)
    await use("button", "Stop all relays", "Enter")
    await sees(status, "Connected to 1 tab, with no relay", ann)
    // The button keeps the focus as its label changes.
    await use("button", "Start all relays", "Space")
    await use("switch", "Direct links", "Space")
    await sees(status, "Connected to relay a", ann)
    await sees(names, expect.arrayContaining(["Cy"]), ann)
    await use("switch", "Slow link", "Space")
    await use("button", "Send a 1 MB message", "Enter")
    await page.getByRole("progressbar").waitFor()
    await use("textbox", "Your name", "ControlOrMeta+a", ..."Ann")
    await sees(names, ["Ann", "Cy"], cy)

    const colour = page.getByRole("radio", { checked: true })
    const before = await colour.getAttribute("aria-label")
    await tabTo(page, colour)
    await page.keyboard.press("ArrowRight")
    expect(await colour.getAttribute("aria-label")).not.toBe(before)
    await use("textbox", "Topic to join", ..."tea", "Enter")
    await page.getByRole("log", { name: "Chat in #tea" }).waitFor()
    await use("link", "Relay b", "Enter")
    await sees(status, "Connected to relay b", ann)
    await use("button", "Cy", "Enter", ..."yo", "Enter", "Escape")
    await cy.page.getByRole("button", { name: "Ann 1 unread" }).waitFor()
  })

  it("keeps the bots' cursors, names and all, inside the drawing", async () => {
    const { page } = await enter(open, shared.url, "a", "Ann", "lobby")
    await page.emulateMedia({ reducedMotion: "reduce" })
    await expect.poll(() => page.locator("[data-cursor]").count(), PATIENCE).toBe(3)
    for (const size of [DESKTOP, PHONE]) {
      await page.setViewportSize(size)
      // Each is checked where it is now, and at the two furthest points that a cursor's state can name.
      const strays = await drawn(page).evaluate((drawing) => {
        const frame = drawing.getBoundingClientRect()
        return [...document.querySelectorAll<HTMLElement>("[data-cursor]")].flatMap((cursor) => {
          const now = cursor.style.transform
          return [0, 100, undefined].flatMap((at) => {
            cursor.style.transform = at === undefined ? now : now.replace(/[\d.e-]+(?=[a-z]+[,)])/g, `${at}`)
            const isInside = [...cursor.children].every((part) => {
              const { left, right, top, bottom } = part.getBoundingClientRect()
              return left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom
            })
            return isInside ? [] : `${cursor.dataset.cursor} at ${cursor.style.transform}`
          })
        })
      })
      expect(strays).toEqual([])
    }
  })

  it("gives each person a colour of their own, the same in the list, the chat, the drawing and the cursor", async () => {
    const tabs = []
    for (const name of ["Ann", "Bo"]) {
      const tab = await open("about:blank")
      // Both first draw the same colour, which is also a bot's.
      await tab.page.addInitScript("Math.random = ((random) => () => 0.3 + random() / 100)(Math.random)")
      await tab.page.goto(shared.url)
      await tab.page.getByLabel("Your name").fill(name)
      await people(tab.page).getByText("Tide").waitFor()
      tabs.push(tab)
    }
    const [ann, bo] = tabs
    const distinct = (page: Page) =>
      people(page)
        .locator(".avatar")
        .evaluateAll((all) => new Set(all.map((it) => getComputedStyle(it).backgroundColor)).size)
    await sees(distinct, 5, ann, bo)

    await say(bo.page, "hello")
    for (const colour of ["Red", "Violet"]) {
      const swatch = bo.page.getByRole("radio", { name: colour })
      await swatch.check()
      const chosen = await swatch.evaluate((it) => getComputedStyle(it).color)
      await sees((page) => coloursOf(page, "Bo"), Array(4).fill(chosen), ann)
    }
  })

  it("on a phone, puts the chat on the first screen, and brings it back when a conversation is opened", async () => {
    const { page } = await enter(open, shared.url, "a", "Ann", "lobby")
    await people(page).getByText("Tide").waitFor()
    for (let line = 0; line < 12; line++) await say(page, `line ${line}`)
    const check = async () => {
      await page.setViewportSize(PHONE)
      await page.evaluate(() => scrollTo(0, 0))
      const [list, log, field, drawing] = await Promise.all(
        [people(page), page.getByRole("log"), box(page), drawn(page)].map(boxOf)
      )
      expect([list.bottom < log.top, log.bottom < field.top, field.bottom < drawing.top]).toEqual([true, true, true])
      expect(field.bottom).toBeLessThan(PHONE.height)
      expect(log.height).toBeGreaterThan(150)
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width)
    }
    await check()
    const isOnScreen = async () => {
      const { top, bottom } = await boxOf(page.locator(".chat"))
      return top >= 0 && bottom <= PHONE.height
    }
    for (const name of [/^#mesh/, /^Tide/, /^Shared notes/, /^#general/]) {
      await page.evaluate(() => scrollTo(0, 10_000))
      expect(await isOnScreen()).toBe(false)
      // A real click would first scroll to the button.
      await page.getByRole("button", { name }).dispatchEvent("click")
      await expect.poll(isOnScreen, PATIENCE).toBe(true)
    }
    await Promise.all([page.waitForEvent("load"), press(page, "New private room")])
    await page.getByRole("status").getByText("Connected").waitFor()
    await check()
  })

  it("on a phone, has targets of 44 px, and whole names in the drawing", async () => {
    const everyone = ["Annabelle Featherstonehaugh-Smyt", "Nimble Beaver", "Sunny Puffin"]
    const ann = await enter(open, shared.url, "c", everyone[0], "phone")
    const { page } = ann
    await page.setViewportSize(PHONE)
    await page.getByRole("link", { name: "Open a second tab" }).waitFor()
    const tooSmall = () =>
      page.locator("a, button, input, textarea").evaluateAll((all) =>
        all.flatMap((control) => {
          const { width, height } = (control.closest("label") ?? control).getBoundingClientRect()
          return control.checkVisibility() && Math.min(width, height) < 44 ? control.outerHTML : []
        })
      )
    expect(await tooSmall()).toEqual([])
    for (const name of everyone.slice(1)) await enter(open, shared.url, "c", name, "phone")
    await joinTopic(page, "#a")
    for (const text of ["one", "two"]) await say(page, text)
    await sees(states, ["stored", "stored"], ann)
    await page.getByRole("button", { name: "Edit" }).first().click()
    await sees(names, everyone, ann)
    expect(await tooSmall()).toEqual([])

    const wholeLabels = () =>
      drawn(page).evaluate((drawing) =>
        [...drawing.querySelectorAll("foreignObject")].flatMap((seat) => {
          const text = (seat.querySelector("span") as Element).getBoundingClientRect()
          const fits = [seat, drawing].every((frame) => {
            const { left, right, top, bottom } = frame.getBoundingClientRect()
            return text.left > left - 1 && text.right < right + 1 && text.top > top - 1 && text.bottom < bottom + 1
          })
          return fits ? seat.textContent : []
        })
      )
    await sees(async () => (await wholeLabels()).sort(), [`${everyone[0]} (you)`, ...everyone.slice(1)], ann)
    await page.setViewportSize({ width: 320, height: 600 })
    expect([await tooSmall(), await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([[], 320])
  })

  it("has hints that go when they stop being true", async () => {
    const demo = start({ PORT: "0" })
    const url = await demo.url()
    const ann = await enter(open, url, "a", "Ann")
    const { page } = ann
    const hint = () => page.locator(".hint").textContent()
    const says = (words: string) => sees(hint, expect.stringContaining(words), ann)
    const nobody = page.getByText("Nobody is here to send one to.")
    await nobody.waitFor()
    await says("Open a second tab")
    const cy = await enter(open, url, "c", "Cy")
    await nobody.waitFor({ state: "detached" })
    await says("linked directly")
    await press(page, "Stop relay a")
    await says("no relay, and you can still chat. Lines stay pending until you start relay a.")
    await turn(page, "Direct links", false)
    await page.getByText("This tab uses only its relay.").waitFor()
    await says("This tab is cut off.")
    await press(page, "Start relay a")
    await says("Stop relay b to split the mesh.")
    await page.getByText("lines may be missing").waitFor({ state: "detached" })
    await press(cy.page, "Stop relay b")
    await says("The mesh is split.")
    demo.child.kill("SIGKILL")
    await says("This tab is cut off. Lines stay pending until it reconnects.")
  })
})
