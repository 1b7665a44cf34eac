/** How the demo looks, and that it can be used by keyboard and with a screen reader. */
import axe from "axe-core"
import type { Locator, Page } from "playwright-core"
import { expect, it } from "vitest"
import { describeInBrowser } from "./Browser.js"
import {
  directLinks,
  drawn,
  enter,
  lines,
  names,
  PATIENCE,
  people,
  press,
  say,
  sees,
  shareDemo,
  start,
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
        it.querySelector("bdi, text")?.textContent?.startsWith(name)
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
  it("passes axe-core in light and dark, at 1280 and 390 px: in the lobby, in private, and with no relay", async () => {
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
    expect(await violations(ann.page)).toEqual([])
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
      const chosen = await swatch.evaluate((it) => getComputedStyle(it).backgroundColor)
      await sees((page) => coloursOf(page, "Bo"), Array(4).fill(chosen), ann)
    }
  })

  it("on a phone, puts people and the chat first, with the message box on the first screen", async () => {
    const { page } = await enter(open, shared.url, "a", "Ann", "lobby")
    await people(page).getByText("Tide").waitFor()
    for (let line = 0; line < 12; line++) await say(page, `line ${line}`)
    const check = async () => {
      await page.setViewportSize(PHONE)
      await page.evaluate(() => scrollTo(0, 0))
      const [list, log, box, drawing] = await Promise.all(
        [people(page), page.getByRole("log"), page.getByRole("textbox", { name: "Message" }), drawn(page)].map(boxOf)
      )
      expect([list.bottom < log.top, log.bottom < box.top, box.bottom < drawing.top]).toEqual([true, true, true])
      expect(box.bottom).toBeLessThan(PHONE.height)
      expect(log.height).toBeGreaterThan(150)
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width)
    }
    await check()
    await Promise.all([page.waitForEvent("load"), press(page, "New private room")])
    await page.getByRole("status").getByText("Connected").waitFor()
    await check()
  })

  it("gives Trending only the room that it needs", async () => {
    const { page } = await enter(open, shared.url, "a", "Ann", "trending")
    await page.setViewportSize({ width: 1280, height: 1000 })
    const list = page.getByRole("list", { name: "Trending topics" })
    const [row, panel] = await Promise.all([list.getByRole("listitem"), page.locator(".topics")].map(boxOf))
    expect(panel.bottom - row.bottom).toBeLessThan(80)
  })
})
