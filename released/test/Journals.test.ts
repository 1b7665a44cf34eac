import { join } from "@floodmesh/client"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import { describe, expect, it, onTestFinished } from "vitest"
import { current, during, versions } from "./Versions.js"

const text = ({ data }: { data: Uint8Array }) => Buffer.from(data).toString()
const urlOf = ({ port }: { port: number }) => `ws://127.0.0.1:${port}`

const withDatabase = () =>
  during(current.open(Effect.flatMap(MemoryDatabase.make, (database) => WebSocketRelay.make({ port: 0, database }))))

const enter = (relays: Array<{ port: number }>, name: string, secret?: string) => {
  const urls = relays.map((relay) => `${urlOf(relay)}/room`)
  const room = join(urls, { secret, state: { name } })
  onTestFinished(room.close)
  const heard: Array<string> = []
  room.onMessage((message) => heard.push(text(message)))
  const chat = room.journal("chat")
  return { room, heard, chat, lines: () => chat.entries.get().map(({ data, state }) => `${state} ${data}`) }
}

/** Ada and a released node hear each other, and the released node has heard nothing else. */
const exchange = async (ada: ReturnType<typeof enter>, old) => {
  await expect.poll(async () => (await old.online()).map(({ state }) => state?.name)).toContain("ada")
  await ada.room.publish("from ada")
  await old.publish([Buffer.from("from old")], "chat")
  const both = ["from ada", "from old"]
  await expect.poll(() => [ada.heard.toSorted(), old.messages.map(text), old.directs]).toEqual([both, ["from ada"], []])
}

describe.each(versions)("journals and $name", ({ released }) => {
  it.each([undefined, "a typed secret"])("share a room on a relay with a database, with secret %s", async (secret) => {
    const relay = await withDatabase()
    const old = await during(released.client("old", urlOf(relay), secret))
    const [ada, bob] = [enter([relay], "ada", secret), enter([relay], "bob", secret)]
    const [one, two] = await Promise.all([ada.chat.append("one"), ada.chat.append("two")])
    await Promise.all([ada.chat.edit(one.id, "one!"), ada.chat.remove(two.id)])
    await exchange(ada, old)
    await bob.chat.append("three")
    for (const { lines } of [ada, bob])
      await expect.poll(lines).toEqual(["stored one!", "removed undefined", "stored three"])
  })

  it("a released relay gives NoDatabase, and still passes messages", async () => {
    const relay = await during(released.relay())
    const old = await during(released.client("old", urlOf(relay), undefined))
    const ada = enter([relay], "ada")
    const refusal = { code: "NoDatabase", message: expect.stringContaining("--database") }
    await expect(ada.chat.append("one")).rejects.toMatchObject(refusal)
    await expect(ada.chat.read()[Symbol.asyncIterator]().next()).rejects.toMatchObject(refusal)
    await expect.poll(ada.chat.status.get).toMatchObject({ state: "failed", reason: refusal.message })
    expect(ada.chat.entries.get()).toMatchObject([{ state: "failed", error: refusal }])
    await exchange(ada, old)
  })

  it("a client that dials a released relay and one with a database uses the latter", async () => {
    const relays = [await during(released.relay()), await withDatabase()]
    const old = await during(released.client("old", urlOf(relays[0]), undefined))
    const [ada, bob] = [enter(relays, "ada"), enter(relays.toReversed(), "bob")]
    expect(await ada.chat.append("one")).toMatchObject({ position: 1 })
    expect(await bob.chat.append("two")).toMatchObject({ position: 2 })
    for (const { lines } of [ada, bob]) await expect.poll(lines).toEqual(["stored one", "stored two"])
    await exchange(ada, old)
  })
})
