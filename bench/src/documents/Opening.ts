/** How long a newcomer waits for a document that nobody has open. */
import { setTimeout as sleep } from "node:timers/promises"
import * as Y from "yjs"
import type { Figures } from "../harness/Part.js"
import { quantile } from "../harness/Statistics.js"
import { type Contender, saved } from "./Contender.js"
import { newDatabase, stopWhenIdle } from "./Server.js"
import type { Sizes, Writing } from "./Sizes.js"
import { typist } from "./Typist.js"

const write = async (contender: Contender, url: string, name: string, { edits, burst }: Writing): Promise<Y.Doc> => {
  const doc = new Y.Doc()
  const client = await contender.open(url, name, doc)
  const press = typist(doc.getText())
  for (let count = 1; count <= edits; count++) {
    press()
    if (count % burst === 0 || count === edits) await saved(client)
  }
  await client.close()
  return doc
}

const timeOpening = async (contender: Contender, url: string, name: string, expected: string): Promise<number> => {
  const doc = new Y.Doc()
  const start = performance.now()
  const client = await contender.open(url, name, doc)
  const millis = performance.now() - start
  if (doc.getText().toString() !== expected) throw new Error(`The ${name} document was synced with the wrong text.`)
  await client.close()
  // So that the server has let go of the document.
  await sleep(30)
  return millis
}

/** Types two documents through the server, restarts it, and times new clients from their dialling until `synced`. */
export const measureOpening = async (name: string, contender: Contender, sizes: Sizes): Promise<Figures> => {
  const start = newDatabase(name)
  const first = await start()
  const small = await write(contender, first.address, "small", sizes.small)
  const large = await write(contender, first.address, "large", sizes.large)
  await stopWhenIdle(first)
  const host = await start()
  const figures: Record<string, number> = {}
  for (const [size, doc] of Object.entries({ small, large })) {
    const [text, times] = [doc.getText().toString(), [] as Array<number>]
    while (times.length < sizes.openings) times.push(await timeOpening(contender, host.address, size, text))
    figures[`open ${size} ms`] = quantile(times.slice(times.length / 3), 0.5)
    figures[`${size} kB`] = Y.encodeStateAsUpdate(doc).length / 1000
  }
  host.kill()
  return figures
}
