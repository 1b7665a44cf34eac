/** The demo's direct links, their switch, and the slow link. */
import { createSocket } from "node:dgram"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { chromium, type Page } from "playwright-core"
import { expect, it, onTestFinished } from "vitest"
import { describeInBrowser } from "./Browser.js"
import {
  cursors,
  directLinks,
  enter,
  lines,
  names,
  press,
  reactions,
  say,
  sees,
  shareDemo,
  start,
  states,
  status,
  turn,
  visit
} from "./Demo.js"
import { describeBehindNats } from "./NatHosts.js"
import { cannotRun, findProgram } from "./Needs.js"

const shared = shareDemo()

describeInBrowser("the demo's direct links", (open) => {
  it("are drawn, and carry chat and cursors with every relay stopped, while the bots are away", async () => {
    const url = await start({ PORT: "0" }).url()
    const ann = await enter(open, url, "a", "Ann", "lobby")
    const cy = await enter(open, url, "c", "Cy", "lobby")
    await sees(directLinks, 1, ann, cy)
    await sees(status, "Connected to relay a and 1 tab", ann)

    await press(ann.page, "Stop all relays")
    await sees(status, "Connected to 1 tab, with no relay", ann, cy)
    await sees(names, ["Ann", "Cy"], ann, cy)
    await cy.page.getByText("This tab has no relay, and you can still chat.").waitFor()
    await say(ann.page, "anyone?")
    await say(cy.page, "still here")
    await cy.page.mouse.move(700, 300)
    await sees(lines, expect.arrayContaining(["anyone?", "still here"]), ann, cy)
    await sees(cursors, { Cy: 700 }, ann)
    await sees(directLinks, 1, ann, cy)
    const pending = async (page: Page) => (await states(page)).filter((state) => state === "pending").length
    await sees(pending, 2, ann, cy)

    await press(cy.page, "Start all relays")
    await sees(pending, 0, ann, cy)
    await sees(lines, expect.arrayContaining(["anyone?", "still here"]), ann, cy)
    await sees(names, ["Ann", "Cy", "Eddy", "Ripple", "Tide"], ann, cy)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("go and come with their switch, which keeps the node, and is remembered", async () => {
    const ann = await enter(open, shared.url, "a", "Ann", "switch")
    const cy = await enter(open, shared.url, "c", "Cy", "switch")
    await sees(directLinks, 1, ann, cy)
    // Nobody keeps a reaction, so a new node would not get this one back.
    await press(cy.page, "Wave")
    await sees(reactions, ["👋 Cy"], ann)
    for (const isOn of [false, true, false]) {
      await turn(ann.page, "Direct links", isOn)
      await turn(ann.page, "Slow link", !isOn)
      await sees(directLinks, Number(isOn), ann, cy)
    }
    await press(ann.page, "Party")
    await sees(reactions, ["🎉 Ann", "👋 Cy"], ann, cy)

    await ann.page.reload()
    expect(await ann.page.getByRole("switch", { name: "Direct links" }).isChecked()).toBe(false)
    expect([ann.errors, cy.errors]).toEqual([[], []])
  })

  it("are not needed: a browser without WebRTC says so quietly, and chats through the relays", async () => {
    const ann = await open("about:blank")
    await ann.page.addInitScript("delete window.RTCPeerConnection")
    await ann.page.goto(`${shared.url}?room=without`)
    const cy = await enter(open, shared.url, "c", "Cy", "without")
    await say(ann.page, "hello")
    await sees(lines, ["hello"], ann, cy)
    for (const { page } of [ann, cy]) await page.getByText("No direct link so far").waitFor()
    expect([await ann.page.getByRole("alert").count(), ann.errors, cy.errors]).toEqual([0, [], []])
  })
})

/** Notes each value that the progress bar takes from now on, and how long after now. */
const recordProgress = () => {
  const steps: Array<{ percent: number; millis: number }> = []
  const start = performance.now()
  new MutationObserver(() => {
    const percent = document.querySelector("progress")?.value
    if (percent !== undefined) steps.push({ percent, millis: performance.now() - start })
  }).observe(document, { attributeFilter: ["value"], subtree: true })
  return steps
}

describeInBrowser("the demo's slow link", (open) => {
  it.for([true, false])(
    "lets private lines and cursors pass a large message both ways, and shows true progress (direct links: %s)",
    async (isDirect) => {
      const ann = await enter(open, shared.url, "a", "Ann", `slow-${isDirect}`)
      const cy = await enter(open, shared.url, "c", "Cy", `slow-${isDirect}`)
      await turn(ann.page, "Direct links", isDirect)
      await sees(names, ["Ann", "Cy"], ann, cy)
      await sees(directLinks, Number(isDirect), ann, cy)
      await press(ann.page, "Cy")
      await press(cy.page, "Ann")
      const arrival = ann.page.getByText(/^It reached Cy in/)
      // This teaches the link that it is fast, which it then has to unlearn.
      await press(ann.page, "Send a 1 MB message")
      await arrival.waitFor()

      await turn(ann.page, "Slow link", true)
      const progress = await ann.page.evaluateHandle(recordProgress)
      await press(ann.page, "Send a 1 MB message")
      await ann.page.waitForFunction(() => (document.querySelector("progress")?.position ?? 0) > 0.05)
      await Promise.all([say(ann.page, "up"), say(cy.page, "down")])
      await Promise.all([ann.page.mouse.move(600, 300), cy.page.mouse.move(700, 300)])
      await sees(lines, expect.arrayContaining(["up", "down"]), ann, cy)
      await sees(cursors, { Ann: 600 }, cy)
      await sees(cursors, { Cy: 700 }, ann)
      expect(await ann.page.getByRole("progressbar").evaluate((bar) => bar.position)).toBeLessThan(1)
      // 8 Mbit cannot cross sooner.
      expect(Number(/[\d.]+/.exec(await arrival.innerText()))).toBeGreaterThanOrEqual(8)
      // Nor can a part of it, whatever else the link carries. The bar goes all the way, in small steps.
      const steps = await progress.jsonValue()
      expect(steps.filter(({ percent, millis }) => percent * 80 > millis)).toEqual([])
      expect(steps.length).toBeGreaterThan(10)
      expect(steps.at(-1)?.percent).toBeGreaterThan(70)

      await press(ann.page, "Send a 1 MB message")
      await cy.page.close()
      await ann.page.getByText("It was cut off on its way to Cy.").waitFor({ timeout: 30_000 })
      expect([ann.errors, cy.errors]).toEqual([[], []])
    }
  )
})

it("the demo's STUN responder tells a caller its address, and answers nothing else", async () => {
  const [{ urls }] = await (await fetch(`${shared.url}ice`)).json()
  const socket = createSocket("udp4")
  onTestFinished(() => void socket.close())
  const id = "00112233445566778899aabb"
  const [short, answer, noCookie] = ["0001", `010100002112a442${"0".repeat(24)}`, `0001${"0".repeat(36)}`]
  for (const hex of ["", short, answer, noCookie, `000100002112a442${id}`]) {
    socket.send(Buffer.from(hex, "hex"), Number(urls.split(":")[2]), "127.0.0.1")
  }
  const [reply] = await once(socket, "message")
  const port = (socket.address().port ^ 0x2112).toString(16).padStart(4, "0")
  expect(reply.toString("hex")).toBe(`0101000c2112a442${id}002000080001${port}5e12a443`)
})

// A page with no permissions announces mDNS names, so this browser runs where they reach nobody.
describeBehindNats("the demo in a browser as it comes", (makeHosts) => {
  const program = findProgram(
    process.env.CHROMIUM ? [process.env.CHROMIUM] : ["chromium", "chromium-browser", "google-chrome"]
  )
  if (program === undefined) return void cannotRun("the demo as it comes", "Chromium", "Chromium was not found.")
  it("links to the tab that its hint opens, even where a firewall drops mDNS", async () => {
    const { a: host } = await makeHosts("cone")
    host.run(
      "nft",
      ["-f", "-"],
      "table inet wall { chain arriving { type filter hook input priority 0; udp dport 5353 drop; }; }\n"
    )
    const url = await start({ PORT: "0" }, host.prefix).url()
    const profile = mkdtempSync(join(tmpdir(), "floodmesh-demo-"))
    onTestFinished(() => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }))
    const [first = "", ...rest] = host.prefix
    const browser = await chromium.launch({
      executablePath: findProgram([first]),
      ignoreDefaultArgs: true,
      args: [
        ...rest,
        `${program}`,
        "--headless",
        "--no-sandbox",
        "--remote-debugging-pipe",
        `--user-data-dir=${profile}`
      ]
    })
    onTestFinished(() => browser.close())
    const window = await browser.newContext()
    const ann = { page: await window.newPage(), errors: [] }
    await visit(async (link) => ann.page.goto(link).then(() => ann), `${url}?room=plain`, "Ann")
    const [page] = await Promise.all([
      window.waitForEvent("page"),
      ann.page.getByRole("link", { name: "Open a second tab" }).click()
    ])
    const second = { page, errors: [] }
    await sees(directLinks, 1, ann, second)
    expect(await page.getByLabel("Your name").inputValue()).not.toBe("Ann")
    await press(page, "Stop all relays")
    await sees(status, "Connected to 1 tab, with no relay", ann, second)
    await say(page, "no relay")
    await sees(lines, ["no relay"], ann)

    await press(page, "Start all relays")
    await page.goto(`${url}?room=plain`)
    await sees(status, "Connected to relay c and 1 tab", second)
    await ann.page.reload()
    await sees(status, "Connected to relay a and 1 tab", ann)
  })
})
