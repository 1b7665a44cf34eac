import { connect, join } from "@floodmesh/client"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { describe, expect, it, onTestFinished } from "vitest"
import { current, during, versions } from "./Versions.js"

const text = ({ data }: { data: Uint8Array }) => Buffer.from(data).toString()
const urlOf = ({ port }: { port: number }) => `ws://127.0.0.1:${port}`
const relayOfToday = () => during(current.open(WebSocketRelay.make({ port: 0 })))

describe.each(versions)("connections, spectators and $name", ({ released }) => {
  it.each(["released", "current"])(
    "the rooms of a connection work on a %s relay, with a released member",
    async (kind) => {
      const relay = kind === "released" ? await during(released.relay()) : await relayOfToday()
      const old = await during(released.client("old", urlOf(relay), undefined))
      const connection = connect(urlOf(relay))
      onTestFinished(connection.close)
      const [room, other] = [connection.join("room", { state: { name: "ada" } }), connection.join("other")]
      await Promise.all([room.ready, other.ready])
      await expect.poll(async () => (await old.online()).map(({ state }) => state?.name)).toContain("ada")
      await other.publish("elsewhere")
      await room.publish("from ada")
      await expect.poll(() => old.messages.map(text)).toEqual(["from ada"])
    }
  )

  it("on a released relay a spectator fails with a clear reason, and is never seen", async () => {
    const relay = await during(released.relay())
    const old = await during(released.client("old", urlOf(relay), undefined))
    const fan = join(`${urlOf(relay)}/room`, { spectator: true })
    onTestFinished(fan.close)
    await expect(fan.ready).rejects.toThrow("the relay is too old to take spectators")
    expect(await old.online()).toHaveLength(1)
  })

  it("a spectator hears a released member, whose roster stays as it is", async () => {
    const relay = await relayOfToday()
    const old = await during(released.client("old", urlOf(relay), undefined))
    const fan = join(`${urlOf(relay)}/room`, { spectator: true })
    onTestFinished(fan.close)
    const heard: Array<string> = []
    fan.onMessage((message) => heard.push(text(message)))
    await expect.poll(fan.spectators.get).toBe(1)
    await old.publish([Buffer.from("from old")], "chat")
    await expect.poll(() => [heard, fan.online.get().length]).toEqual([["from old"], 1])
    expect(await old.online()).toHaveLength(1)
  })
})
