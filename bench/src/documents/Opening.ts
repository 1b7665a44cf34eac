/**
 * How long a newcomer waits for a document that nobody has open. With floodmesh that depends on how many updates follow
 * the latest snapshot, so it is measured at several points of the document's life.
 */
import { setTimeout as sleep } from "node:timers/promises"
import * as Y from "yjs"
import type { Figures } from "../harness/Part.js"
import { quantile } from "../harness/Statistics.js"
import type { Contender } from "./Contender.js"
import { newDatabase } from "./Server.js"
import type { Sizes } from "./Sizes.js"
import { blankDocument, typist } from "./Typist.js"

const BURST = 500
/** The time for a server to write a document whose last client has left, and to let go of it. */
const UNLOAD_MILLIS = 80

/** Gives the median of the visits' times to open, the slowest visit's, and the document's size. */
const measureOne = async (
  contender: Contender,
  url: string,
  name: "small" | "large",
  sizes: Sizes
): Promise<Figures> => {
  const written = blankDocument()
  const press = typist(written.getText())
  const visit = async (edits: number, burst: number): Promise<void> => {
    const client = await contender.open(url, name, written)
    for (let count = 1; count <= edits; count++) {
      press()
      if (count % burst === 0 || count === edits) await client.flush()
    }
    await client.close()
  }
  const timeOpening = async (): Promise<number> => {
    await sleep(UNLOAD_MILLIS)
    const doc = new Y.Doc()
    const start = performance.now()
    const client = await contender.open(url, name, doc)
    const millis = performance.now() - start
    if (doc.getText().toString() !== written.getText().toString())
      throw new Error(`${name} was synced with the wrong text.`)
    await client.close()
    return millis
  }

  await visit(sizes[name].edits, BURST)
  const medians: Array<number> = []
  while (medians.length < sizes.visits) {
    await visit(sizes[name].perVisit, 1)
    const times: Array<number> = []
    while (times.length < sizes.openings) times.push(await timeOpening())
    medians.push(quantile(times, 0.5))
  }
  return {
    [`open ${name} ms`]: quantile(medians, 0.5),
    [`slowest ${name} ms`]: quantile(medians, 1),
    [`${name} kB`]: Y.encodeStateAsUpdate(written).length / 1000
  }
}

/** The large document comes first, so that the small one is not timed on code that has yet to be compiled. */
export const measureOpening = async (name: string, contender: Contender, sizes: Sizes): Promise<Figures> => {
  const host = await newDatabase(name)()
  const large = await measureOne(contender, host.address, "large", sizes)
  const small = await measureOne(contender, host.address, "small", sizes)
  host.kill()
  return { ...small, ...large }
}
