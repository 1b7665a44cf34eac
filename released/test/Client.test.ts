import { createRequire } from "node:module"
import { join as path } from "node:path"
import { generateSecret, join } from "@floodmesh/client"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { since } from "../Releases.mjs"
import { current, during, importApart, type Version, versions } from "./Versions.js"

const text = ({ data }: { data: Uint8Array }) => Buffer.from(data).toString()

/** Ada and Bob are plain clients, each made by a `join` of their own. An Effect program of each version is there too. */
const shareRoom = async (released: Version, relayIs: string, joins: Array<typeof join>, secret?: string) => {
  const relay = await during((relayIs === "released" ? released : current).relay())
  const url = `ws://127.0.0.1:${relay.port}`
  const nodes = [await during(released.client("old", url, secret)), await during(current.client("new", url, secret))]
  const [ada, bob] = ["ada", "bob"].map((name, i) => {
    const room = joins[i](`${url}/room`, { secret, state: { name } })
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
  await expect.poll(() => bob.heard.sort()).toEqual(["from new", "from old", "on the port", "to all", "to all again"])
}

describe.each(versions)("the current client and $name", ({ released }) => {
  it.each([
    ["released", undefined],
    ["released", "a typed secret"],
    ["current", undefined]
  ])("share a room on a %s relay, with secret %s", (relayIs, secret) =>
    shareRoom(released, relayIs, [join, join], secret)
  )
})

describe.each(since("a179e4b"))("the client of $name", ({ name, folder }) => {
  const [{ released }] = versions.filter((version) => version.name === name)

  // Ada and Bob do different things, so each bundle takes each part.
  it.each([
    ["node", "Ada", "current", undefined],
    ["node", "Bob", "released", generateSecret()],
    ["browser", "Ada", "current", "a typed secret"],
    ["browser", "Bob", "current", undefined]
  ])(
    "as bundled for %s, is %s in a room with current members on a %s relay",
    async (platform, part, relayIs, secret) => {
      const client = path(folder, "packages/client")
      // The one thing that the bundle for pages needs and Node 20 lacks.
      vi.stubGlobal("WebSocket", createRequire(path(client, "package.json"))("ws"))
      onTestFinished(() => void vi.unstubAllGlobals())
      const bundle = await importApart(path(client, "dist", platform, "index.js"))
      expect(bundle.join).not.toBe(join)
      await shareRoom(released, relayIs, part === "Ada" ? [bundle.join, join] : [join, bundle.join], secret)
    }
  )
})
