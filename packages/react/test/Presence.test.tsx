// @vitest-environment happy-dom
// biome-ignore-all lint/correctness/noComponentHookFactories: each test defines its components once, outside any render
/** @jsxRuntime automatic */
import { Broadcast, Presence, PresenceLive } from "@floodmesh/core"
import { MemoryNetwork } from "@floodmesh/core/testing"
import { Context, Effect, Exit, Layer, Schema, Scope, Stream } from "effect"
import { StrictMode } from "react"
import { flushSync } from "react-dom"
import { createRoot } from "react-dom/client"
import { renderToString } from "react-dom/server"
import { expect, it, onTestFinished, vi } from "vitest"
import {
  BroadcastProvider,
  graphAtom,
  membersAtom,
  onlineAtom,
  peerAtom,
  presenceAtoms,
  readyAtom,
  topicsAtom,
  useAtomValue,
  useJoinTopic,
  useOwnState
} from "../src/index.js"

const State = Schema.Struct({
  name: Schema.String,
  typing: Schema.Boolean,
  cursor: Schema.Struct({ x: Schema.Number })
})
const atoms = presenceAtoms(State)
const ME = { name: "me", typing: false, cursor: { x: 0 } }
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 })

/** A page whose node is called "app", and plain nodes to link to it. */
const setUp = async () => {
  const scope = Effect.runSync(Scope.make())
  const run = (effect) => Effect.runPromise(Scope.extend(effect, scope))
  const network = await run(MemoryNetwork.make())
  const layerOf = (name) =>
    Layer.provide(Broadcast.layer({ linkTimeout: "10 minutes", closeTimeout: 0 }), network.transport(name))
  const page = document.createElement("div")
  const root = createRoot(page)
  onTestFinished(() => {
    root.unmount()
    return Effect.runPromise(Scope.close(scope, Exit.void))
  })
  const start = async (name) => {
    const context = await run(Layer.build(Layer.provideMerge(PresenceLive, layerOf(name))))
    return { id: Context.get(context, Broadcast).id, presence: Context.get(context, Presence) }
  }
  const observer = async () => {
    const { presence } = await start("observer")
    const events = []
    const keep = (event) => Effect.sync(() => event.peer?.self || events.push(event._tag))
    await run(Effect.forkScoped(Stream.runForEach(presence.events, keep)))
    await run(network.connect("app", "observer"))
    const sees = (others) => until(() => expect(Effect.runSync(presence.online).slice(1)).toMatchObject(others))
    return { sees, count: (tag) => events.filter((other) => other === tag).length }
  }
  const appLayer = layerOf("app")
  const render = (children, Mode = StrictMode, layer = appLayer) =>
    flushSync(() =>
      root.render(
        <Mode>
          <BroadcastProvider layer={layer}>{children}</BroadcastProvider>
        </Mode>
      )
    )
  return { run, network, layerOf, page, start, observer, render }
}

const Plain = ({ children }) => children

const Me = ({ into = [], initial = ME }) => {
  const own = useOwnState(atoms, initial)
  into.push(own)
  return own[0].name
}

const Member = ({ topic }) => {
  useJoinTopic(topic)
  return null
}

it("under StrictMode a page is one presence entry, which arrives with its state and topic", async () => {
  const { observer, render } = await setUp()
  const { sees, count } = await observer()
  render([<Me key="me" />, <Member key="tea" topic="#tea" />])
  await sees([{ state: ME, topics: ["#tea"] }])
  await until(() => expect(["Joined", "Left", "TopicJoined", "TopicLeft"].map(count)).toEqual([1, 0, 1, 0]))
})

it("an update of three fields renders once, through a function that stays the same", async () => {
  const { observer, render } = await setUp()
  const { sees } = await observer()
  const renders = []
  render(<Me into={renders} />, Plain)
  await sees([{ state: ME }])
  const [[, update]] = renders.splice(0)
  const next = { name: "you", typing: true, cursor: { x: 1 } }
  update(next)
  await sees([{ state: next }])
  await until(() => expect(renders).toEqual([[next, update]]))
})

it("own state outlives its component and its layer, and a later initial state does not replace it", async () => {
  const { observer, render, layerOf, page } = await setUp()
  const { sees, count } = await observer()
  const renders = []
  render(<Me into={renders} />)
  renders[0][1]({ name: "early" })
  await sees([{ state: { ...ME, name: "early" } }])
  render(<Me key="other" initial={{ ...ME, name: "late" }} />, StrictMode, layerOf("app"))
  await until(() => expect(count("Joined")).toBe(2))
  await sees([{ state: { ...ME, name: "early" } }])
  expect(page.textContent).toBe("early")
})

it.each([
  ["with", StrictMode],
  ["without", Plain]
])("useJoinTopic holds a topic while any component asks for it, %s StrictMode", async (_, Mode) => {
  const { observer, render } = await setUp()
  const { sees, count } = await observer()
  const show = (...topics) =>
    render(
      Object.entries(topics).map(([key, topic]) => <Member key={key} topic={topic} />),
      Mode
    )
  show("#tea", "#tea")
  await sees([{ topics: ["#tea"] }])
  show("#tea", "#coffee")
  await sees([{ topics: ["#tea", "#coffee"] }])
  expect(count("TopicLeft")).toBe(0)
  show("#coffee")
  await sees([{ topics: ["#coffee"] }])
  show()
  await sees([{ topics: [] }])
})

it("a server render shows the initial state and an empty room, and builds no layer", async () => {
  const build = vi.fn()
  const Value = ({ atom }) => JSON.stringify(useAtomValue(atom)) ?? "none"
  const Nodes = () => useAtomValue(graphAtom).nodes.length
  const lists = { onlineAtom, topicsAtom, members: membersAtom("#tea"), peers: atoms.peers }
  const ones = { peer: peerAtom("a"), state: atoms.state("a"), field: atoms.field("a", "name"), readyAtom }
  const html = renderToString(
    <BroadcastProvider layer={Layer.sync(Broadcast, build)}>
      <Me />
      <Member topic="#tea" />
      {Object.entries({ ...lists, ...ones }).map(([key, atom]) => (
        <Value key={key} atom={atom} />
      ))}
      <Nodes />
    </BroadcastProvider>
  )
  expect(html.replaceAll("<!-- -->", " ")).toBe("me [] [] [] [] none none none false 0")
  await new Promise((resolve) => setImmediate(resolve))
  expect(build).not.toHaveBeenCalled()
})

it("with 200 peers on screen, one moving cursor re-renders one component", { timeout: 120_000 }, async () => {
  const { run, network, layerOf, start, page, render } = await setUp()
  const renders = []
  const Cursor = ({ id }) => {
    renders.push(id)
    return <i id={id}>{useAtomValue(atoms.field(id, "cursor"))?.x}</i>
  }
  const Name = ({ id }) => {
    renders.push(`name of ${id}`)
    return <b>{useAtomValue(atoms.field(id, "name"))}</b>
  }
  const Room = () => {
    renders.push("room")
    return useAtomValue(onlineAtom)
      .slice(1)
      .map((id) => (
        <p key={id}>
          <Name id={id} />
          <Cursor id={id} />
        </p>
      ))
  }
  render(<Room />, Plain)
  const { id, presence } = await start("mover")
  await run(presence.state(State).set(ME))
  await run(network.connect("mover", "app"))
  for (let i = 1; i < 200; i++) {
    // Those that stand still get their state without `Presence`, or each would verify the records of all the others.
    const still = Context.get(await run(Layer.build(layerOf(`still ${i}`))), Broadcast)
    still[Symbol.for("@floodmesh/core/Node")].router.records.own.set("state", Buffer.from(JSON.stringify(ME)))
    await run(network.connect(`still ${i}`, "app"))
  }
  await until(() => expect(page.textContent).toBe("me0".repeat(200)))
  renders.length = 0
  for (const x of [1, 2, 3]) {
    await run(presence.state(State).merge({ cursor: { x } }))
    await until(() => expect(page.querySelector(`[id="${id}"]`).textContent).toBe(`${x}`))
  }
  expect(renders).toEqual([id, id, id])
})

it("a spectator is warned once that nobody sees its state, and still has that state itself", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  const warnings = () => log.mock.calls.filter((call) => /WARN.*spectator/.test(call.join()))
  const { network, page, render } = await setUp()
  const renders = []
  const layer = Layer.provide(Broadcast.layer({ spectator: true, closeTimeout: 0 }), network.transport("app"))
  render(<Me into={renders} />, StrictMode, layer)
  await until(() => expect(warnings()).toHaveLength(1))
  renders.at(-1)[1]({ name: "Fan" })
  await until(() => expect(page.textContent).toBe("Fan"))
  expect(warnings()).toHaveLength(1)
})
