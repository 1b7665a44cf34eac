import { describe, expect, it } from "vitest"
import { describeInBrowser } from "./Browser.js"
import {
  cursors,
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
  turn
} from "./Demo.js"

const shared = shareDemo()

describeInBrowser("the demo in a browser", (open) => {
  // Ann - a - b - c - Cy
  //           |
  //          Bo
  it("with direct links off, three pages on different relays see each other's names, cursors and chat, through a split and a heal", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann")
    const bo = await enter(open, url, "b", "Bo")
    const cy = await enter(open, url, "c", "Cy")
    for (const { page } of [ann, bo, cy]) await turn(page, "Direct links", false)
    await sees(directLinks, 0, ann, bo, cy)
    const said: Array<string> = []
    const allMeet = async (x: number) => {
      await sees(names, ["Ann", "Bo", "Cy"], ann, bo, cy)
      for (const [i, { page }] of [ann, bo, cy].entries()) {
        await page.mouse.move(x + 100 * i, 300)
        said.push(`héllo 🌊 ${said.length}`)
        await say(page, said.at(-1) ?? "")
        await sees(lines, said, ann, bo, cy)
      }
      await sees(cursors, { Bo: x + 100, Cy: x + 200 }, ann)
      await sees(cursors, { Ann: x, Cy: x + 200 }, bo)
      await sees(cursors, { Ann: x, Bo: x + 100 }, cy)
    }
    await allMeet(100)

    await press(ann.page, "Stop relay b")
    await sees(names, ["Ann"], ann)
    await sees(names, ["Bo"], bo)
    await sees(names, ["Cy"], cy)
    await sees(cursors, {}, ann, bo, cy)
    await bo.page.getByRole("status").getByText("Offline").waitFor()
    const split = "The mesh: relay a is out of reach, relay b is stopped, relay c is reachable"
    await sees((page) => drawn(page).getAttribute("aria-label"), split, cy)
    await ann.page.getByText("The mesh is split.").waitFor()
    await ann.page.getByLabel("Your name").fill("Ann, renamed")

    await press(cy.page, "Start relay b")
    await sees(names, ["Ann, renamed", "Bo", "Cy"], ann, bo, cy)
    await ann.page.getByLabel("Your name").fill("Ann")
    await allMeet(500)
    expect([ann.errors, bo.errors, cy.errors]).toEqual([[], [], []])
  })

  it("a closed tab goes at once, and five reloads leave one entry", async () => {
    const { url } = shared
    const ann = await enter(open, url, "a", "Ann")
    const cy = await enter(open, url, "c", "Cy")
    await sees(names, ["Ann", "Cy"], ann)
    for (let reload = 1; reload <= 5; reload++) {
      await cy.page.reload()
      await cy.page.getByLabel("Your name").fill(`Cy ${reload}`)
      await cy.page.mouse.move(100 * reload, 300)
      await people(ann.page).getByText(`Cy ${reload}`).waitFor()
      expect(await names(ann.page)).toEqual(["Ann", `Cy ${reload}`])
      // The list has a row for each person. This counts nodes.
      await ann.page.getByRole("heading", { name: "#general 2 here" }).waitFor()
    }
    await sees(cursors, { "Cy 5": 500 }, ann)

    // The drawing has no grace period, so the list keeps up with it only if the tab said goodbye.
    await drawn(ann.page).getByText("Cy 5").waitFor()
    await cy.page.close()
    await drawn(ann.page).getByText("Cy 5").waitFor({ state: "detached" })
    expect(await names(ann.page)).toEqual(["Ann"])
    expect(await cursors(ann.page)).toEqual({})
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("markup in a name or a message stays text, and SIGTERM stops the server under its pages", async () => {
    const demo = start({ PORT: "0" })
    const url = await demo.url()
    const name = `<b>M</b>"><img src=x>`
    const text = `<img src="x" onerror="document.title='ran'"><b>bold</b> &amp;`
    const ann = await enter(open, url, "a", "Ann")
    const writer = await enter(open, url, "b", name)
    await sees(names, [name, "Ann"], ann, writer)
    await writer.page.mouse.move(200, 300)
    await say(writer.page, text)
    await sees(lines, [text], ann, writer)
    await sees(cursors, { [name]: 200 }, ann)
    expect(await drawn(ann.page).textContent()).toContain("<b>M")
    for (const { page, errors } of [ann, writer]) {
      expect(await page.locator("img, b").count()).toBe(0)
      expect(errors).toEqual([])
    }

    await sees(directLinks, 1, ann, writer)
    demo.child.kill("SIGTERM")
    expect(await demo.ended).toEqual({ code: 0, stderr: "" })
    await ann.page.getByRole("status").getByText("with no relay").waitFor()
    await writer.page.close()
    await ann.page.getByRole("status").getByText("Offline").waitFor()
  })

  it("one tab shows the bots, marked as such, a reaction that crosses every link of the drawing, and a large one that a bot confirms", async () => {
    const { page } = await enter(open, shared.url, "a", "Ann", "lobby")
    await expect.poll(() => people(page).getByText("bot", { exact: true }).count(), PATIENCE).toBe(3)
    await expect.poll(() => page.locator("[data-cursor]").count(), PATIENCE).toBe(3)
    await expect.poll(() => page.locator(".mesh-link").count(), PATIENCE).toBe(6)
    // A bot's reaction may be on its way too. Ann's is the one in her colour.
    const flight = page.waitForFunction(() => {
      const hueOf = (element: Element | null) => (element as SVGElement).style.getPropertyValue("--hue")
      const own = hueOf(document.querySelector(".mesh-self"))
      return [...document.querySelectorAll(".mesh-flight")].find((it) => hueOf(it) === own)?.childElementCount
    })
    await press(page, "Wave")
    expect(await (await flight).jsonValue()).toBe(6)
    await press(page, "Send a 1 MB message")
    await page.getByText(/^It reached (Ripple|Eddy|Tide) in/).waitFor()
  })
})

describe("the demo's server", () => {
  it("switches a relay only for a POST that does not come from another site", async () => {
    const url = await start({ PORT: "0" }).url()
    const post = (path: string, origin = new URL(url).origin) =>
      fetch(`${url}relays/${path}`, { method: "POST", headers: { origin } })
    const running = async (response: Response) =>
      ((await response.json()) as Array<{ name: string; id: string | null }>).flatMap(({ name, id }) =>
        id ? name : []
      )
    expect((await post("a/stop", "http://127.0.0.1:1")).status).toBe(403)
    expect((await post("a/stop", "null")).status).toBe(403)
    expect((await fetch(`${url}relays/a/stop`)).status).toBe(405)
    expect((await post("d/stop")).ok).toBe(false)
    expect(await running(await fetch(`${url}relays`))).toEqual(["a", "b", "c"])
    expect(await running(await post("a/stop"))).toEqual(["b", "c"])
    expect(await running(await post("a/stop"))).toEqual(["b", "c"])
    expect(await running(await post("a/start"))).toEqual(["a", "b", "c"])
    expect((await post("stop", "http://127.0.0.1:1")).status).toBe(403)
    expect((await fetch(`${url}relays/stop`)).status).toBe(405)
    expect(await running(await post("stop"))).toEqual([])
    expect(await running(await post("start"))).toEqual(["a", "b", "c"])
  })
})
