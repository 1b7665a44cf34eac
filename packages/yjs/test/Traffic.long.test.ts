import { setImmediate, setTimeout } from "node:timers/promises"
import { expect, it } from "vitest"
import { agree, edit, enter, seeded, startRelay, synced } from "./Members.js"
import { wire } from "./Wire.js"
import { joinYServer, startYServer } from "./YWebsocket.js"

/** Edits as a programmer makes them: mostly single keys at the cursor, with some backspaces, jumps, pastes and cuts. */
const typist = (text) => {
  const random = seeded(1)
  const letters = (length: number) => String.fromCharCode(...Array.from({ length }, () => 97 + random(26)))
  let at = 0
  return () => {
    if (random(12) === 0) at = random(text.length + 1)
    const choice = random(100)
    const length = choice % 25 === 0 ? 1 + random(150) : 1
    if (choice < 76 || at < length) {
      text.insert(at, letters(length))
      at += length
    } else {
      at -= length
      text.delete(at, length)
    }
  }
}

/** The bytes that cross the sockets of a writer and a watcher, from the first edit until the watcher has the last. */
const bytesFor = async (count: number, pause: () => Promise<unknown>) => {
  const [ours, theirs] = [await wire((await startRelay()).relay.port), await wire(await startYServer())]
  const [a, b] = [edit(enter(`${ours.url}/lobby`)), edit(enter(`${ours.url}/lobby`))]
  const [ya, yb] = [await joinYServer(theirs.port), await joinYServer(theirs.port)]
  await synced(a, b)
  ours.bytes = theirs.bytes = 0
  const typists = [typist(a.text), typist(ya.text)]
  for (let i = 0; i < count; i++) {
    for (const type of typists) type()
    await pause()
  }
  await a.provider.flush()
  await agree(a.text.toString(), b, ya, yb)
  return { ours: ours.bytes, theirs: theirs.bytes }
}

it.each([
  ["a tick", 18_335, () => setImmediate()],
  ["a millisecond", 1000, () => setTimeout(1)]
])("edits that are %s apart take at most twice the bytes of y-websocket", async (_, count, pause) => {
  const { ours, theirs } = await bytesFor(count, pause)
  expect(ours).toBeLessThan(2 * theirs)
})
