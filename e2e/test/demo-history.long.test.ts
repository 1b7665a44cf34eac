import type { Page } from "playwright-core"
import { expect, it } from "vitest"
import { describeInBrowser } from "./Browser.js"
import { enter, lines, names, press, say, sees, start, turn } from "./Demo.js"

const authors = (page: Page) => page.getByRole("log").locator("article bdi").allTextContents()

/** Counts the flights that the drawing starts, in `data-flights` of the root element. */
const countFlights = () => {
  const seen = new Set<Element>()
  new MutationObserver(() => {
    for (const flight of document.querySelectorAll(".mesh-flight")) seen.add(flight)
    document.documentElement.dataset.flights = `${seen.size}`
  }).observe(document, { childList: true, subtree: true })
}
const flights = async (page: Page) => Number(await page.locator("html").getAttribute("data-flights"))

describeInBrowser("the demo's history in a browser", (open) => {
  it("a newcomer reads the recent chat, with the name of one who has left, and sees no storm in the drawing", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann")
    const bo = await enter(open, url, "b", "Bo")
    const said = Array.from({ length: 8 }, (_, i) => `line ${i}`)
    for (const [i, text] of said.entries()) {
      await say((i % 2 === 0 ? ann : bo).page, text)
      await sees(lines, said.slice(0, i + 1), ann, bo)
    }
    await bo.page.close()
    await sees(names, ["Ann"], ann)

    const cy = await open("about:blank")
    await cy.page.addInitScript(countFlights)
    await cy.page.goto(`${url}?room=test&relay=c`)
    await sees(lines, said, cy)
    expect(await authors(cy.page)).toEqual(said.map((_, i) => (i % 2 === 0 ? "Ann" : "Bo")))
    // On a slow machine the first of Ann's lines may come late enough to pass for news.
    const before = await flights(cy.page)
    expect(before).toBeLessThanOrEqual(1)
    await say(cy.page, "hello")
    await sees(flights, before + 1, cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  // Ann - a - b - c - Cy
  it("what each side said during a split is filled in, once and in order, when it heals", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann")
    const cy = await enter(open, url, "c", "Cy")
    await sees(names, ["Ann", "Cy"], ann, cy)
    await turn(ann.page, "Direct links", false)
    await press(ann.page, "Stop relay b")
    await sees(names, ["Ann"], ann)
    const [west, east] = [
      ["west 1", "west 2", "west 3"],
      ["east 1", "east 2", "east 3"]
    ]
    for (const text of west) await say(ann.page, text)
    for (const text of east) await say(cy.page, text)
    await sees(lines, west, ann)
    await sees(lines, east, cy)

    await press(cy.page, "Start relay b")
    await sees(lines, [...west, ...east], ann)
    await sees(lines, [...east, ...west], cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })
})
