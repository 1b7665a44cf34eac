import { randomBytes } from "node:crypto"
import { describe, expect, it } from "vitest"
import { current as currentExtras, extras, pairings } from "./Pairings.js"
import { current, digest, during } from "./Versions.js"

describe.each(pairings)("a Yjs provider of $first, joined by one of $second", ({ one, other }) => {
  const newRoom = async () => `ws://127.0.0.1:${(await during(current.relay())).port}/room`

  it("shares what each wrote before, later edits, and awareness", async () => {
    const url = await newRoom()
    const ada = await during(one.editor("ada", url, "A"))
    await expect.poll(() => ada.provider.synced).toBe(true)
    const bob = await during(other.editor("bob", url, "B"))
    for (const { provider, text, names } of [ada, bob]) {
      await expect
        .poll(() => [provider.synced, [...text.toString()].sort(), names()])
        .toEqual([true, ["A", "B"], ["ada", "bob"]])
    }
    const merged = ada.text.toString()
    ada.text.insert(0, "<")
    bob.text.insert(2, ">")
    for (const { text } of [ada, bob]) await expect.poll(() => text.toString()).toBe(`<${merged}>`)
    bob.text.delete(1, 2)
    await expect.poll(() => ada.text.toString()).toBe("<>")

    ada.provider.awareness.setLocalStateField("name", "Ada")
    await expect.poll(bob.names).toEqual(["Ada", "bob"])
    await bob.close()
    await expect.poll(ada.names).toEqual(["Ada"])
  })

  it("hands over a document that is too large for one message", async () => {
    const url = await newRoom()
    const content = randomBytes(2 ** 20).toString("hex")
    const ada = await during(one.editor("ada", url, content))
    await expect.poll(() => ada.provider.synced).toBe(true)
    const bob = await during(other.editor("bob", url))
    await expect.poll(() => bob.text.length).toBe(content.length)
    expect(digest(Buffer.from(bob.text.toString()))).toBe(digest(Buffer.from(content)))
  })
})

it.each(extras)("a Yjs provider's flush resolves once a writer of $name has a large edit", async ({ released }) => {
  const url = `ws://127.0.0.1:${(await during(current.relay())).port}/room`
  const [ada, bob] = [await during(currentExtras.editor("ada", url, "A")), await during(released.editor("bob", url))]
  await expect.poll(() => [ada.provider.synced, bob.text.length]).toEqual([true, 1])
  ada.text.insert(1, "x".repeat(100_000))
  ada.text.delete(0, 1)
  await ada.provider.flush()
  expect([bob.text.length, ada.provider.hasUnsyncedChanges]).toEqual([100_000, false])
})
