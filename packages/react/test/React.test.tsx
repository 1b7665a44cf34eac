// @vitest-environment happy-dom
// biome-ignore-all lint/correctness/noComponentHookFactories: each test defines its components once, outside any render
/** @jsxRuntime automatic */
import { createServer } from "node:http"
import { Registry } from "@effect-atom/atom"
import { Broadcast, Topic } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Context, Effect, Exit, Layer, Schema, Scope, Stream } from "effect"
import { StrictMode, useEffect } from "react"
import { flushSync } from "react-dom"
import { createRoot, hydrateRoot } from "react-dom/client"
import { renderToString } from "react-dom/server"
import { expect, it, onTestFinished, vi } from "vitest"
import {
  BroadcastProvider,
  messagesAtom,
  peersAtom,
  statusAtom,
  topicAtom,
  useAtomValue,
  useOnMessage,
  usePublish
} from "../src/index.js"

const text = ({ data }) => new TextDecoder().decode(data)
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 2 })

/** A relay that counts sockets, and a page to render in. */
const setUp = async () => {
  const scope = Effect.runSync(Scope.make())
  const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
  const server = createServer()
  const sockets = { opened: 0, closed: 0 }
  server.on("connection", (socket) => {
    sockets.opened++
    socket.on("close", () => sockets.closed++)
  })
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve))
  const relay = await run(WebSocketRelay.make({ server }))
  const layerOf = (room) =>
    Layer.provide(Broadcast.layer(), WebSocketTransport.layer({ urls: [`${relay.url}/${room}`] }))
  const join = async (room) => {
    const node = Context.get(await run(Layer.build(layerOf(room))), Broadcast)
    const heard = []
    const keep = (message) => Effect.sync(() => heard.push(text(message)))
    await run(Effect.flatMap(node.subscribe(), (stream) => Effect.forkScoped(Stream.runForEach(stream, keep))))
    await run(node.awaitPeers(1))
    const publishAll = (texts) => Effect.forEach(texts, (one) => node.publish(new TextEncoder().encode(one)))
    return { heard, send: (...texts) => run(Effect.withMaxOpsBeforeYield(publishAll(texts), 1e9)) }
  }
  const page = document.createElement("div")
  const root = createRoot(page)
  onTestFinished(async () => {
    root.unmount()
    await Effect.runPromise(Scope.close(scope, Exit.void))
    server.close()
  })
  const render = (element) => flushSync(() => root.render(element))
  const shows = (content) => until(() => expect(page.textContent).toBe(content))
  return { sockets, layerOf, layer: layerOf("lobby"), join, render, shows }
}

const Feed = () => `${useAtomValue(statusAtom).state}:${useAtomValue(messagesAtom).map(text)}`

/** Hands the test what `usePublish` gives at each render. */
const Publisher = ({ into, topic }) => {
  into.push(usePublish(topic))
  return null
}

it("StrictMode opens one socket and gives each message once, and unmounting closes it", async () => {
  const { sockets, layer, join, render, shows } = await setUp()
  const heard = []
  const Listener = () => {
    useOnMessage((message) => heard.push(text(message)))
    return `${useAtomValue(peersAtom).length} `
  }
  render(
    <StrictMode>
      <BroadcastProvider layer={layer}>
        <Listener />
        <Feed />
      </BroadcastProvider>
    </StrictMode>
  )
  await shows("1 online:")
  expect(sockets).toEqual({ opened: 1, closed: 0 })
  await (await join("lobby")).send("a", "b")
  await shows("1 online:a,b")
  expect(heard).toEqual(["a", "b"])
  render(null)
  await until(() => expect(sockets).toEqual({ opened: 2, closed: 1 }))
})

it.each(["its own", "the app's"])(
  "publish, unmount and mount again sends nothing again, in %s Registry",
  async (whose) => {
    const { layer, join, render, sockets } = await setUp()
    const peer = await join("lobby")
    const publishes = []
    const registry = whose === "its own" ? undefined : Registry.make()
    const app = (
      <BroadcastProvider layer={layer} registry={registry}>
        <Publisher into={publishes} />
      </BroadcastProvider>
    )
    render(app)
    await publishes.at(-1)("once")
    render(null)
    await until(() => expect(sockets.closed).toBe(1))
    render(app)
    await publishes.at(-1)("last")
    await until(() => expect(peer.heard).toEqual(["once", "last"]))
  }
)

it("a server render starts no node and shares nothing, and hydration matches", async () => {
  const { sockets, layer, join } = await setUp()
  const built = vi.fn()
  const counted = Layer.provide(layer, Layer.effectDiscard(Effect.sync(built)))
  const publishes = []
  const Counts = () => <i>{useAtomValue(peersAtom).length + useAtomValue(topicAtom("t")).length}</i>
  const app = (
    <BroadcastProvider layer={counted}>
      <Publisher into={publishes} />
      <Counts />
      <Feed />
    </BroadcastProvider>
  )
  const html = renderToString(app)
  expect(html).toBe("<i>0</i>connecting:")
  const peer = await join("lobby")
  expect(built).not.toHaveBeenCalled()
  expect(sockets.opened).toBe(1)

  const page = document.createElement("div")
  page.innerHTML = html
  const onRecoverableError = vi.fn()
  const root = hydrateRoot(page, app, { onRecoverableError })
  await until(() => expect(page.textContent).toBe("1online:"))
  await peer.send("private")
  await until(() => expect(page.textContent).toBe("1online:private"))
  expect(onRecoverableError).not.toHaveBeenCalled()
  expect(renderToString(app)).toBe(html)
  expect(publishes.at(-1)).not.toBe(publishes[0])
  expect(built).toHaveBeenCalledTimes(1)
  root.unmount()
})

it("1,000 messages in one batch make one render, and none in a component that only listens", async () => {
  const { layer, join, render, shows } = await setUp()
  const sent = Array.from({ length: 1000 }, (_, i) => String(i))
  const heard = []
  const renders = []
  const Count = () => {
    const { length } = useAtomValue(messagesAtom)
    renders.push(length)
    return length
  }
  const Status = () => useAtomValue(statusAtom).state
  const Listener = () => {
    useOnMessage((message) => heard.push(text(message)))
    renders.push("listener")
    return null
  }
  render(
    <BroadcastProvider layer={layer}>
      <Status />
      <Count />
      <Listener />
    </BroadcastProvider>
  )
  await shows("online0")
  renders.length = 0
  await (await join("lobby")).send(...sent)
  await shows("online1000")
  expect(heard).toEqual(sent)
  expect(renders).toEqual([1000])
})

it("an effect publishes to the room of its own render, and its cleanup too", async () => {
  const { layerOf, join, render, shows } = await setUp()
  const peers = { a: await join("a"), b: await join("b") }
  const Greeter = ({ room }) => {
    const publish = usePublish()
    useEffect(() => {
      publish(`hello ${room}`)
      return () => void publish(`bye ${room}`).catch(() => {})
    }, [publish, room])
    return <Feed />
  }
  for (const room of ["a", "b"]) {
    render(
      <BroadcastProvider layer={layerOf(room)}>
        <Greeter room={room} />
      </BroadcastProvider>
    )
    await shows(`online:hello ${room}`)
  }
  await until(() => expect([peers.a.heard, peers.b.heard]).toEqual([["hello a", "bye a"], ["hello b"]]))
})

it("the hooks take topics, publish is stable, and only the latest listener is called", async () => {
  const { layer, render, shows } = await setUp()
  const Score = Topic.make("score", Schema.Number)
  const [typed, plain, heard] = [[], [], []]
  const Scores = ({ label }) => {
    useOnMessage(({ data }) => heard.push([label, data]), Score)
    return `${useAtomValue(topicAtom(Score)).map(({ data }) => data)} ${useAtomValue(topicAtom("chat")).map(text)}`
  }
  for (const label of ["stale", "latest"]) {
    render(
      <BroadcastProvider layer={layer} maxMessages={2}>
        <Publisher into={typed} topic={Score} />
        <Publisher into={plain} topic="chat" />
        <Scores label={label} />
      </BroadcastProvider>
    )
  }
  expect(typed.at(-1)).toBe(typed[0])
  await Promise.all([...[1, 2, 3].map((score) => typed[0](score)), plain[0]("hi")])
  await shows("2,3 hi")
  expect(heard).toEqual([1, 2, 3].map((score) => ["latest", score]))
  await expect(typed[0]("many")).rejects.toMatchObject({ _tag: "InvalidMessage" })
})
