import { MemoryNetwork } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, vi } from "vitest"
import * as Y from "yjs"
import { edit, enterMemory, scoped, seeded, synced } from "./Members.js"

const NAMES = ["a", "b", "c", "d", "e"]
/** A ring with one chord. */
const LINKS = ["ab", "bc", "cd", "de", "ea", "bd"]

/** Makes random edits on five documents through random faults, and expects each to end with every edit. */
export const editThroughFaults = async (seed: number, steps: number) => {
  const random = seeded(seed)
  const network = await scoped(MemoryNetwork.make({ seed, delay: 1 }))
  const run = Effect.runPromise
  const connectAll = () => Promise.all(LINKS.map(([a, b]) => run(network.connect(a, b))))
  /** It gets every edit by hand. */
  const expected = new Y.Doc()
  const start = (name: string, saved?: Uint8Array) => {
    const editor = edit(enterMemory(network, name))
    editor.doc.on("update", (update, origin) => origin === null && Y.applyUpdate(expected, update))
    editor.awareness.setLocalState({ name })
    if (saved) Y.applyUpdate(editor.doc, saved, "storage")
    return editor
  }
  const editors = NAMES.map((name) => start(name))
  await connectAll()
  await synced(...editors)

  const faults = {
    cut: () => run(network.disconnect(...LINKS[random(LINKS.length)])),
    split: () => run(network.partition(NAMES.filter(() => random(2) === 0))),
    sleep: (i) => Promise.all(NAMES.map((other) => run(network.silence(NAMES[i], other)))),
    newNode: (i) => editors[i].room.restart(),
    restart: (i) => {
      const saved = Y.encodeStateAsUpdate(editors[i].doc)
      editors[i].room.close()
      editors[i].doc.destroy()
      editors[i] = start(NAMES[i], saved)
    },
    heal: () => run(network.heal).then(connectAll)
  }
  const kinds = Object.values(faults)
  for (let step = 0; step < steps; step++) {
    const { text, doc } = editors[random(5)]
    const [choice, at] = [random(40), random(text.length)]
    if (choice === 0) text.insert(at, "large ".repeat(12_000))
    else if (choice < 12) text.delete(at, Math.min(1 + random(4), text.length - at))
    else if (choice < 20) doc.getMap("map").set(`${random(5)}`, step)
    else text.insert(at, `<${step}>`)
    // Each kind of fault comes once before chance takes over.
    if (step % 10 === 0) await (kinds[step / 10] ?? kinds[random(kinds.length)])(random(5))
    // This paces the edits, so that faults meet traffic.
    await new Promise((resolve) => setTimeout(resolve, random(10)))
  }
  await faults.heal()
  const content = (doc: Y.Doc) => JSON.stringify([doc.getText().toString(), [...doc.getMap("map")].sort()])
  const wanted = content(expected)
  const areEqual = () => {
    expect(editors.map(({ doc }) => content(doc) === wanted)).toEqual(NAMES.map(() => true))
    expect(editors.map(({ names }) => [...new Set(names())])).toEqual(NAMES.map(() => NAMES))
  }
  // Reading five large documents is slow, and they sync on this same thread. Frequent checks would starve them.
  await vi.waitFor(areEqual, { timeout: 20_000, interval: 200 })
  expect(expected.getText().length).toBeGreaterThan(steps)
  await synced(...editors)
}
