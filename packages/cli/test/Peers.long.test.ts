import { Broadcast, BroadcastLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Context, Effect, Exit, Layer, Schema, Scope, Stream } from "effect"
import { expect, onTestFinished, test, vi } from "vitest"
import { relay, run, sub } from "./Cli.js"

const token = { FLOODMESH_RELAY_TOKEN: `fm1_${"t".repeat(43)}` }
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 })

const keep = (effect) => {
  const scope = Effect.runSync(Scope.make())
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return Effect.runPromise(Scope.extend(effect, scope))
}

/** A node in this process that has its roster, and has set `state` and `topics`. */
const member = async (url, state?, topics = []) => {
  const node = Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [url] }))
  const context = await keep(Layer.build(Layer.provideMerge(PresenceLive, node)))
  const presence = Context.get(context, Presence)
  if (state !== undefined) await keep(presence.state(Schema.Unknown).set(state))
  await keep(Effect.zipRight(Effect.forEach(topics, presence.join), presence.ready))
  const others = () => Effect.runSync(presence.online).slice(1)
  return { id: Context.get(context, Broadcast).id, presence, others }
}

test("peers lists neither itself nor the relay", async () => {
  const { url } = await keep(WebSocketRelay.make({ port: 0 }))
  expect(await Promise.all([run(["peers", `${url}/a`]), run(["peers", `${url}/b`, "--json"])])).toEqual([
    { status: 0, stdout: "", stderr: "" },
    { status: 0, stdout: "[]\n", stderr: "" }
  ])
})

test("peers shows each peer's topics and state, with control characters spelled out", async () => {
  const { url } = await keep(WebSocketRelay.make({ port: 0 }))
  const state = { name: "\x1b[2J\u009b\u202e\né" }
  const topics = ["#a\tb\x7f"]
  const { id } = await member(url, state, topics)
  const plain = await run(["peers", url])
  expect(plain.stdout).toBe(`${id}\t["#a\\tb\\u007f"]\t{"name":"\\u001b[2J\\u009b\\u202e\\né"}\n`)
  const json = await run(["peers", "--json", url])
  expect(JSON.parse(json.stdout)).toEqual([{ id, topics, state }])
  expect(json.stdout).toMatch(/^[ -~é]+\n$/)
})

test("a state too deep to print is left out and reported, and its peer is still listed", async () => {
  const { url } = await keep(WebSocketRelay.make({ port: 0 }))
  const { id, presence } = await member(url)
  const set = presence.state(Schema.Unknown).set(0)
  // This process could not write such JSON either.
  const stringify = vi.spyOn(JSON, "stringify").mockReturnValueOnce("[".repeat(8000) + "]".repeat(8000))
  Effect.runSync(set)
  stringify.mockRestore()
  expect(await run(["peers", url])).toEqual({
    status: 0,
    stdout: `${id}\t[]\n`,
    stderr: `left out the state of ${id}: it is nested too deeply\n`
  })
})

test("peers finds a member of another relay, as the first client of its own", async () => {
  const first = await relay([], token)
  const second = await relay(["--peer", first.url], token)
  await second.until(() => second.stderr().includes("LinkUp"))
  const { id } = await member(`${first.url}/lobby`)
  const { stdout } = await run(["peers", `${second.url}/lobby`, "--json"])
  expect(JSON.parse(stdout)).toEqual([{ id, topics: [] }])
})

test("peers fails as pub does when it is refused or gets no link", async () => {
  const { url } = await keep(WebSocketRelay.make({ port: 0, authenticate: () => Effect.succeed(false) }))
  const silent = await keep(WebSocketRelay.make({ port: 0, authenticate: () => Effect.never }))
  expect(await Promise.all([run(["peers", url]), run(["peers", silent.url, "--json", "--timeout", "0.2"])])).toEqual([
    { status: 1, stdout: "", stderr: expect.stringMatching(/^Cannot join .*refused.*\.\n$/) },
    { status: 1, stdout: "", stderr: expect.stringMatching(/^Gave up after 0.2 s.*\.\n$/) }
  ])
})

test("a process is off every roster: closed at once, killed in 2 s, silent in 10 s", { timeout: 90_000 }, async () => {
  const first = await relay([], token)
  const second = await relay(["--peer", first.url], token)
  const observers = [await member(first.url), await member(second.url)]
  const allSee = (count) => until(() => expect(observers.map(({ others }) => others().length)).toEqual([count, count]))
  const victim = async (url, count) => {
    const { child } = await sub([url])
    await allSee(count)
    const { id } = observers[0].others().at(-1)
    const gone = observers.map(({ presence }) =>
      presence.online.changes.pipe(
        Stream.takeUntil((peers) => peers.every((peer) => peer.id !== id)),
        Stream.runDrain,
        Effect.runPromise
      )
    )
    return async (signal) => {
      const start = performance.now()
      child.kill(signal)
      await Promise.all(gone)
      return Math.round(performance.now() - start)
    }
  }
  await allSee(1)
  const left = await (await victim(second.url, 2))("SIGTERM")
  await allSee(1)
  const kill = await victim(first.url, 2)
  const freeze = await victim(second.url, 3)
  const [killed, silent] = await Promise.all([kill("SIGKILL"), freeze("SIGSTOP")])
  console.info(`off both rosters: goodbye after ${left} ms, killed after ${killed} ms, silent after ${silent} ms`)
  // Sooner than the grace period could end.
  expect(left).toBeLessThan(1500)
  expect(killed).toBeLessThan(2000)
  expect(silent).toBeLessThan(10_000)
  await allSee(1)
})
