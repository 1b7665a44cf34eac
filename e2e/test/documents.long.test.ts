/** Stored documents on relays that are real processes, with real databases. */
import { randomBytes } from "node:crypto"
import { join as path } from "node:path"
import { generateSecret } from "@floodmesh/client"
import { FloodmeshProvider } from "@floodmesh/yjs"
import { describe, expect, it } from "vitest"
import * as Y from "yjs"
import { enter } from "../../packages/client/test/Rooms.js"
import { freshFolder } from "../../packages/database/test/Files.js"
import { describeWithPostgres } from "../../packages/database/test/Postgres.js"
import { kill, prepareRelay } from "./JournalRelay.js"

const open = (url: string, options) => {
  const [room, doc] = [enter(url, options), new Y.Doc()]
  return { room, doc, text: doc.getText(), provider: new FloodmeshProvider(room, doc, { stored: true }) }
}

/** Two writers, each on a relay of its own if there are two, edit and leave. Then every relay is killed. */
const survives = async (location: string, relayCount: number, size: number, options = {}) => {
  const restart = prepareRelay()
  const relays = await Promise.all(Array.from({ length: relayCount }, () => prepareRelay()(location)))
  const writers = [open(relays[0].url, options), open(relays.at(-1).url, options)]
  const long = randomBytes(size / 2).toString("hex")
  writers[0].text.insert(0, long)
  await writers[0].provider.flush()
  for (let i = 0; i < 12; i++) {
    const { doc, provider } = writers[i % 2]
    doc.getMap("marks").set(`${i}`, i)
    doc.getMap("scratch").set("filler", "x".repeat(50_000))
    await provider.flush()
  }
  await Promise.all(writers.map(({ room }) => room.close()))
  await Promise.all(relays.map(({ child }) => kill(child)))
  const { provider, text, doc } = open((await restart(location)).url, options)
  const atSync = await new Promise((resolve) =>
    provider.once("synced", () => resolve([text.toString() === long, doc.getMap("marks").size]))
  )
  expect(atSync).toEqual([true, 12])
}

describe("after everybody has left and the relay was killed, a newcomer has the whole document at `synced`", () => {
  const file = () => path(freshFolder(), "documents.db")
  it("in a private room", () => survives(file(), 1, 1000, { secret: generateSecret() }))
  it("with 30 MB", () => survives(file(), 1, 30e6))
  describeWithPostgres("on Postgres", (postgres) => {
    it("with two relays", async () => survives(await postgres().freshUrl(), 2, 1e6))
  })
})
