/** What is left of the edits that a client took for saved, when its server is killed. */
import { setTimeout as sleep } from "node:timers/promises"
import * as Y from "yjs"
import type { Figures } from "../harness/Part.js"
import type { Client, Contender } from "./Contender.js"
import { newDatabase } from "./Server.js"
import type { Sizes } from "./Sizes.js"

const KEYSTROKE_MILLIS = 50

interface Typing {
  readonly name: string
  readonly client: Client
  /** How many letters it had typed when it was last told that all was saved. */
  readonly told: () => number
  readonly stop: () => Promise<void>
}

/** Each keystroke adds one letter, so the length of the text counts the edits. */
const startTyping = async (contender: Contender, url: string, name: string): Promise<Typing> => {
  const doc = new Y.Doc()
  const text = doc.getText()
  const client = await contender.open(url, name, doc)
  let told = 0
  const unwatch = client.watch(() => {
    if (client.isSaved()) told = text.length
  })
  const timer = setInterval(() => text.insert(text.length, "x"), KEYSTROKE_MILLIS)
  const stop = (): Promise<void> => {
    clearInterval(timer)
    unwatch()
    return client.close()
  }
  return { name, client, told: () => told, stop }
}

/** Kills the server the moment that a typist is told "saved". The typists never come back, and newcomers count what is there. */
export const measureKilling = async (name: string, contender: Contender, sizes: Sizes): Promise<Figures> => {
  const start = newDatabase(name)
  let host = await start()
  let [told, lost] = [0, 0]
  for (let kill = 0; kill < sizes.kills; kill++) {
    const names = Array.from({ length: sizes.typists }, (_, n) => `document-${kill}-${n}`)
    const typings = await Promise.all(names.map((name) => startTyping(contender, host.address, name)))
    await sleep(sizes.typingMillis)
    await new Promise<void>((resolve) => {
      for (const { client } of typings) client.watch(() => client.isSaved() && resolve())
    })
    host.kill()
    ;[host] = await Promise.all([start(), ...typings.map((typing) => typing.stop())])
    for (const typing of typings) {
      const doc = new Y.Doc()
      await (await contender.open(host.address, typing.name, doc)).close()
      told += typing.told()
      lost += Math.max(0, typing.told() - doc.getText().length)
    }
  }
  host.kill()
  if (told === 0) throw new Error("No edit was ever said to be saved.")
  return { "edits saved": told, "edits lost": lost }
}
