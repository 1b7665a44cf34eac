import { join } from "@floodmesh/client"
import { describe, expect, it, onTestFinished } from "vitest"
import { current, during, versions } from "./Versions.js"

const text = ({ data }: { data: Uint8Array }) => Buffer.from(data).toString()

describe.each(versions)("$name", ({ released }) => {
  it.each([
    ["released", undefined],
    ["released", "a typed secret"],
    ["current", undefined]
  ])(
    "plain clients, an Effect program and a released node share a room on a %s relay, with secret %s",
    async (relayIs, secret) => {
      const relay = await during((relayIs === "released" ? released : current).relay())
      const url = `ws://127.0.0.1:${relay.port}`
      const nodes = [
        await during(released.client("old", url, secret)),
        await during(current.client("new", url, secret))
      ]
      const [ada, bob] = ["ada", "bob"].map((name) => {
        const room = join(`${url}/room`, { secret, state: { name } })
        onTestFinished(room.close)
        const heard: Array<string> = []
        room.onMessage((message) => heard.push(text(message)))
        room.onDirect((message) => heard.push(text(message)))
        const port = room.port("notes", {
          message: (_, data) => heard.push(text({ data })),
          request: (_, data) => data
        })
        return { room, heard, port }
      })
      const names = (peers) => peers.map(({ state }) => state?.name).sort()
      for (const { room } of [ada, bob])
        await expect.poll(() => names(room.online.get())).toEqual(["ada", "bob", "new", "old"])
      for (const { online } of nodes)
        await expect.poll(async () => names(await online())).toEqual(["ada", "bob", "new", "old"])

      expect(text({ data: await bob.port.request(ada.room.id, Buffer.from("echo")) })).toBe("echo")
      await ada.port.publish(Buffer.from("on the port"))
      await expect.poll(() => bob.heard).toEqual(["on the port"])
      await ada.room.publish("to all")
      for (const node of nodes) {
        await ada.room.send(node.id, "to one")
        await node.send(bob.room.id, Buffer.from(`from ${node.name}`))
        await expect.poll(() => [node.messages.map(text), node.directs.map(text)]).toEqual([["to all"], ["to one"]])
      }
      await nodes[0].publish([Buffer.from("to all again")], "chat")
      await expect
        .poll(() => bob.heard.sort())
        .toEqual(["from new", "from old", "on the port", "to all", "to all again"])
    }
  )
})
