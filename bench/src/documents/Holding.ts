/** What a server holds while many stored documents are open. */
import * as Y from "yjs"
import type { Figures } from "../harness/Part.js"
import type { Client, Contender } from "./Contender.js"
import { newDatabase, stopWhenIdle } from "./Server.js"
import type { Sizes } from "./Sizes.js"
import { blankDocument, typist } from "./Typist.js"

/** Calls `use` for each document's name, 20 at a time. */
const forEachName = async (count: number, use: (name: string) => Promise<void>): Promise<void> => {
  let next = 0
  const work = async (): Promise<void> => {
    while (next < count) await use(`document-${next++}`)
  }
  await Promise.all(Array.from({ length: 20 }, work))
}

/** Stores the documents, restarts the server, and opens each with one client that stays. */
export const measureHolding = async (name: string, contender: Contender, sizes: Sizes): Promise<Figures> => {
  const model = blankDocument()
  const press = typist(model.getText())
  for (let count = 0; count < sizes.editsInEach; count++) press()
  const [state, text] = [Y.encodeStateAsUpdate(model), model.getText().toString()]

  const start = newDatabase(name)
  const first = await start()
  await forEachName(sizes.documents, async (name) => {
    const doc = new Y.Doc()
    const client = await contender.open(first.address, name, doc)
    Y.applyUpdate(doc, state)
    await client.flush()
    await client.close()
  })
  await stopWhenIdle(first)

  const host = await start()
  const empty = await host.memory()
  const clients: Array<Client> = []
  await forEachName(sizes.documents, async (name) => {
    const doc = new Y.Doc()
    clients.push(await contender.open(host.address, name, doc))
    if (doc.getText().toString() !== text) throw new Error(`${name} was synced with the wrong text.`)
  })
  const full = await host.memory()
  await Promise.all(clients.map((client) => client.close()))
  host.kill()
  return {
    "each kB": state.length / 1000,
    "heap MB": full.live / 1e6,
    "heap kB/document": (full.live - empty.live) / 1000 / sizes.documents,
    "RSS MB": full.rss / 1e6
  }
}
