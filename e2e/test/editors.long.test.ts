/** Tiptap, Lexical and CodeMirror in Chromium, on stored documents. One page has all three, so that the test is quick. */
import { join } from "node:path"
import type { Page } from "playwright-core"
import { expect, it } from "vitest"
import { freshFolder } from "../../packages/database/test/Files.js"
import { describeInBrowser, servePage } from "./Browser.js"
import { storedKeys } from "./IndexedDb.js"
import { kill, prepareRelay } from "./JournalRelay.js"

const EDITORS = ["tiptap", "lexical", "codemirror"]
const CARETS = ".collaboration-carets__caret, .cm-ySelectionCaret"

const poll = (read) => expect.poll(read, { timeout: 30_000 })
const inEach = (value) => Object.fromEntries(EDITORS.map((editor) => [editor, value]))
const readEach = async (read) => Object.fromEntries(await Promise.all(EDITORS.map(async (id) => [id, await read(id)])))

/** Each editor's paragraphs, without the names on the carets. */
const lines = (page: Page) =>
  readEach((id) =>
    page.locator(`#${id} :is(p, .cm-line)`).evaluateAll(
      (lines, carets) =>
        lines.map((line) => {
          const copy = line.cloneNode(true) as Element
          for (const caret of copy.querySelectorAll(carets)) caret.remove()
          return copy.textContent
        }),
      CARETS
    )
  )

const states = (page: Page) => readEach((id) => page.evaluate((id) => providers[id]?.saveStatus.state, id))
const ids = (page: Page) => page.locator("#tiptap p").evaluateAll((all) => all.map(({ dataset }) => dataset.id))

/** Types at the end of an editor's last line. */
const type = async (page: Page, id: string, text: string) => {
  await page.locator(`#${id} :is(p, .cm-line)`).last().click()
  await page.keyboard.type(text)
}

describeInBrowser("Tiptap with UniqueID, Lexical in StrictMode, and CodeMirror", (open) => {
  it("share a stored document between two pages, and have it again, with offline edits, after everybody has left", async () => {
    const file = join(freshFolder(), "documents.db")
    const [first, second] = [prepareRelay(), prepareRelay()]
    const [relay, site] = await Promise.all([
      first(file),
      servePage(join(import.meta.dirname, "pages/editors/main.ts"))
    ])
    const address = (name: string, url: string) => `${site}?${new URLSearchParams({ name, url })}`

    // Both open the new documents at once, and each template is there once.
    const [ada, bob] = await Promise.all([open(address("Ada", relay.url)), open(address("Bob", relay.url))])
    const inBoth = (read) => () => Promise.all([read(ada.page), read(bob.page)])
    const bothShow = (read, expected) => poll(inBoth(read)).toEqual([expected, expected])
    await bothShow(states, inEach("saved"))
    await bothShow(lines, { ...inEach(["Notes"]), lexical: [""] })
    await bothShow(ids, [expect.any(String)])

    await type(ada.page, "lexical", "Notes")
    for (const id of EDITORS) await type(ada.page, id, " by Ada\nand")
    await bothShow(lines, inEach(["Notes by Ada", "and"]))
    for (const id of EDITORS) {
      await type(bob.page, id, " Bob")
      // Lexical draws its carets outside the editor.
      const place = id === "lexical" ? "body > div" : `#${id} :is(${CARETS})`
      await poll(() => ada.page.locator(place).allTextContents()).toContainEqual(expect.stringContaining("Bob"))
    }
    const written = inEach(["Notes by Ada", "and Bob"])
    await bothShow(lines, written)
    await bothShow(states, inEach("saved"))
    const given = await ids(ada.page)
    expect(new Set(given.filter(Boolean)).size).toBe(2)
    await bothShow(ids, given)

    await bob.page.close()
    await ada.page.reload()
    await poll(() => lines(ada.page)).toEqual(written)
    for (const id of EDITORS) await type(ada.page, id, "!")
    await poll(() => states(ada.page)).toEqual(inEach("saved"))

    // These edits are only in the room's storage when the page is loaded again, and the next relay has only the database.
    await kill(relay.child)
    await poll(() => states(ada.page)).toEqual(inEach("offline"))
    const withDrafts = async () => {
      const keys = await storedKeys(ada.page)
      return EDITORS.filter((id) => keys.some((key) => key.includes(id)))
    }
    await poll(withDrafts).toEqual([])
    for (const id of EDITORS) await type(ada.page, id, "?")
    await poll(withDrafts).toEqual(EDITORS)
    const { url } = await second(file)
    await ada.page.goto(address("Ada", url))
    await poll(() => states(ada.page)).toEqual(inEach("saved"))
    await ada.page.close()

    const eve = await open(address("Eve", url))
    await poll(() => states(eve.page)).toEqual(inEach("saved"))
    expect(await lines(eve.page)).toEqual(inEach(["Notes by Ada", "and Bob!?"]))
    expect(await ids(eve.page)).toEqual(given)
    const errors = [ada, bob, eve].flatMap((tab) => tab.errors)
    expect(errors.filter((error) => !error.startsWith("WebSocket connection to"))).toEqual([])
  })
})
