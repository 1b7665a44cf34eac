import { execFileSync } from "node:child_process"
import { once } from "node:events"
import { createRequire } from "node:module"
import { Broadcast } from "@floodmesh/core"
import { Broadcast as Compat } from "@floodmesh/core/compat"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketServer } from "@floodmesh/transport-ws/server"
import { Context, Effect, Exit, Layer, Scope, Stream } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import { WebSocket, WebSocketServer as WsServer } from "ws"

const require = createRequire(import.meta.url)
const Dxos2 = require("dxos-2").Broadcast
const Beta = require("dxos-beta").Broadcast
const hex = (text) => Buffer.from(text, "hex")
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 })

/** What a program can observe of one node that publishes, relays, and meets a failing peer and a bad frame. */
const observe = async (Class, style) => {
  const log = { frames: [], returned: [], packet: [], send: [], sendError: [], subscribeError: [] }
  let onData = (_bytes) => undefined
  const middleware = {
    send: async (bytes, peer) => {
      if (peer.broken) throw new Error("broken")
      log.frames.push([bytes, peer])
    },
    subscribe: (receive, updatePeers) => {
      onData = receive
      updatePeers([{ id: hex("aaaa") }, { id: hex("cccc"), extra: 1 }, { id: hex("dddd"), broken: true }])
      return () => log.returned.push("unsubscribed")
    }
  }
  const node = new Class(middleware, { id: hex("bbbb") })
  for (const name of ["packet", "send", "sendError", "subscribeError"]) {
    const record = (...args) => log[name].push(name.endsWith("Error") ? args[0] instanceof Error : args)
    if (style === "2.x") node[name].on(record)
    else node.on(name.replace("Error", "-error"), record)
  }
  await node.open()
  log.returned.push(await node.publish(Buffer.from("hi"), { seqno: hex("01") }))
  const frames = ["0a01021202aaaa1a02aaaa220168", "0a01021202aaaa1a02cccc220168", "0a01031202aaaa1a02aaaa", "ff"]
  for (const [i, frame] of frames.entries()) {
    const packet = onData(hex(frame))
    log.returned.push(packet && { ...packet })
    await until(() => expect(log.send).toHaveLength(i < 2 ? 3 : 4))
  }
  await until(() => expect([log.sendError.length, log.subscribeError.length]).toEqual([3, 1]))
  await node.close()
  return log
}

it.each([
  ["2.x", Dxos2],
  ["1.x", Beta]
])("a %s program observes the same with either class", async (style, Real) => {
  expect(await observe(Compat, style)).toEqual(await observe(Real, style))
})

it("require() gives the class in every form, and an open node lets the process exit", () => {
  const program = `
    const Class = require("@floodmesh/core/compat")
    const node = new Class({ send: () => new Promise(() => {}), subscribe() {}, lookup: async () => [{ id: Buffer.of(1) }] })
    node.open()
    node.publish(Buffer.of(1)).then(() => console.log(Class.Broadcast === Class && Class.default === Class))`
  const options = { cwd: import.meta.dirname, encoding: "utf8", timeout: 30_000 }
  expect(execFileSync(process.execPath, ["-e", program], options)).toBe("true\n")
})

/** A program in the legacy style: a frame per WebSocket message, and a made-up id for each socket. */
const classNode = async (Class, id, urls = []) => {
  const got = []
  const frames = []
  const sent = []
  const peers = []
  let onData = (_bytes) => undefined
  const subscribe = (receive) => {
    onData = receive
    return () => {}
  }
  const send = async (bytes, peer) => {
    sent.push(bytes)
    peer.socket.send(bytes)
  }
  const node = new Class({ send, subscribe }, { id: hex(id) })
  const record = (packet) => got.push(packet.data.toString())
  if (node.packet) node.packet.on(record)
  else node.on("packet", record)
  await node.open()
  const add = (socket) => {
    socket.on("message", (bytes) => {
      frames.push(bytes.toString("hex"))
      onData(bytes)
    })
    peers.push({ id: Buffer.from(`socket ${peers.length}`), socket })
    node.updatePeers([...peers])
  }
  const server = new WsServer({ host: "127.0.0.1", port: 0 }).on("connection", add)
  onTestFinished(async () => {
    await node.close()
    for (const { socket } of peers) socket.terminate()
    server.close()
  })
  await once(server, "listening")
  for (const url of urls) {
    const socket = new WebSocket(url)
    await once(
      socket.once("open", () => add(socket)),
      "open"
    )
  }
  const publish = (text, options) => node.publish(Buffer.from(text), options)
  return { got, frames, sent, publish, url: `ws://127.0.0.1:${server.address().port}` }
}

const effectNode = async (transport) => {
  const scope = Effect.runSync(Scope.make())
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
  const context = await run(Layer.build(Layer.provideMerge(Broadcast.layer({ acceptUnsigned: true }), transport)))
  const node = Context.get(context, Broadcast)
  const got = []
  const messages = await run(node.subscribe())
  await run(
    Effect.forkScoped(
      Stream.runForEach(messages, ({ data }) => Effect.sync(() => got.push(Buffer.from(data).toString())))
    )
  )
  return {
    got,
    id: node.id,
    url: Context.getOption(context, WebSocketServer).value?.url,
    linked: (count) => run(node.awaitPeers(count)),
    publish: (text, options) => run(node.publish(Buffer.from(text), options))
  }
}

const listening = () => effectNode(WebSocketServer.layer({ port: 0, legacyPath: "/legacy" }))

//  server ── 2.28.1 ── compat ── beta ── dialler ── leaf
//     ╚════════════ native ════════════════╝
it("a ring of real, compat and Effect nodes delivers every message to every other node, once", async () => {
  const server = await listening()
  const two = await classNode(Dxos2, "02", [`${server.url}/legacy`])
  const compat = await classNode(Compat, "0c", [two.url])
  const beta = await classNode(Beta, "01", [compat.url])
  const leaf = await classNode(Compat, "0d")
  const dialler = await effectNode(WebSocketTransport.layer({ urls: [server.url], legacyUrls: [beta.url, leaf.url] }))
  await Promise.all([server.linked(2), dialler.linked(3)])
  const nodes = Object.entries({ server, two, compat, beta, dialler, leaf })
  const texts = (name, round) => Array.from({ length: 20 }, (_, i) => `${name} ${round} ${i}`)
  // The second round queues behind the first one's stray copies, so a double delivery of those would show.
  for (const rounds of [[0], [0, 1]]) {
    await Promise.all(nodes.flatMap(([name, node]) => texts(name, rounds.at(-1)).map((text) => node.publish(text))))
    for (const [name, node] of nodes) {
      const others = nodes.flatMap(([other]) => (other === name ? [] : rounds.flatMap((round) => texts(other, round))))
      await until(() => expect(node.got.toSorted()).toEqual(others.toSorted()))
    }
  }
})

it("a signed message that returns through a legacy node is not delivered again", async () => {
  const server = await listening()
  const dialler = await effectNode(WebSocketTransport.layer({ urls: [server.url] }))
  // It knows its neighbour by a made-up id, so it sends each message back there.
  const two = await classNode(Dxos2, "02", [`${server.url}/legacy`])
  await server.linked(2)
  await dialler.publish("signed")
  await until(() => expect([two.got, two.sent.length]).toEqual([["signed"], 1]))
  await two.publish("after")
  await until(() => expect([server.got, dialler.got]).toEqual([["signed", "after"], ["after"]]))
})

it.each([
  ["2.28.1", Dxos2],
  ["beta", Beta],
  ["compat", Compat]
])("the bytes between %s and an Effect node are legacy's", async (_, Class) => {
  const server = await listening()
  const origin = await classNode(Class, "aaaa", [`${server.url}/legacy`])
  const relay = await classNode(Class, "bbbb", [`${server.url}/legacy`])
  const end = await classNode(Class, "cccc", [relay.url])
  await server.linked(2)
  const seqno = hex("01020304")
  await origin.publish("hi", { seqno })
  await until(() => expect(end.frames).toEqual(["0a04010203041202aaaa1a02bbbb22026869"]))
  expect(relay.frames[0]).toBe(`0a04010203041202aaaa1a20${server.id}22026869`)
  await server.publish("", { seqno })
  await until(() => expect(origin.frames).toEqual([`0a04010203041220${server.id}1a20${server.id}2200`]))
})
