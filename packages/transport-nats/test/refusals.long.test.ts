import { copyFileSync } from "node:fs"
import { expect, it } from "@effect/vitest"
import { Effect, Layer, Logger, Metric } from "effect"
import { closable, nodeOn, until } from "../../transport-ws/test/Nodes.js"
import { proxy } from "../../transport-ws/test/Proxy.js"
import { backoff } from "../src/Backoff.js"
import { NatsTransport } from "../src/index.js"
import { certificate } from "./Certificate.js"
import { describeWithNats } from "./Nats.js"

const metric = (name: string, kind: string) =>
  Effect.runSync(Metric.snapshot).find(({ metricKey }) => metricKey.name === name && metricKey.tags[0].value === kind)
    .metricState
const faults = (kind: string) => metric("floodmesh_nats_faults", kind).value
const failures = (kind: string) => metric("floodmesh_nats_failures_total", kind).count

/** A transport that writes down what it logs. */
const transport = (url: string, client = {}) =>
  Effect.gen(function* () {
    const log: Array<string> = []
    const logger = Logger.make(({ message }) => log.push(`${message}`))
    const built = Layer.build(NatsTransport.layer({ urls: [url], client }))
    const context = yield* Effect.provide(built, Logger.replace(Logger.defaultLogger, logger))
    return { log, join: (room = "room", options = {}) => nodeOn(context, { room, ...options }) }
  })

const crosses = (from, to, text = "hello") =>
  Effect.zipRight(
    from.say(text),
    until(() => to.heard.includes(text))
  )

const users = (permissions = "") =>
  `authorization { users: [{ user: a, password: a, permissions: { ${permissions} } }, { user: b, password: b }] }`
const as = (user: string) => ({ user, pass: user })

describeWithNats("when NATS refuses", (start) => {
  const nats = (config?: string) => Effect.promise(() => start(config))

  it.scopedLive.each([
    ["subscribe", "from the start"],
    ["subscribe", "later"],
    ["publish", "from the start"],
    ["publish", "later"]
  ])("%s, %s: the rooms join up after a reload, with a metric meanwhile and one line each way", ([kind, when]) =>
    Effect.gen(function* () {
      const denying = users(`${kind}: { deny: ">" }`)
      const server = yield* nats(when === "later" ? users() : denying)
      const [near, far] = [yield* transport(server.url, as("a")), yield* transport(server.url, as("b"))]
      const [a, other, b] = [yield* near.join(), yield* near.join("other"), yield* far.join()]
      const before = failures(kind)
      if (when === "later") {
        yield* crosses(a, b)
        yield* Effect.promise(() => server.reload(denying))
      }
      yield* until(() => [a, other].every((node) => node.saw("LinkFailed").length >= 3))
      expect([faults(kind), failures(kind) - before]).toEqual([2, 2])
      yield* Effect.all([a.say("from a"), b.say("from b")])
      yield* Effect.promise(() => server.reload(users()))
      yield* until(() => a.heard.includes("from b") && b.heard.includes("from a") && faults(kind) === 0)
      expect(near.log).toEqual([expect.stringContaining("Permissions Violation"), expect.stringContaining("again")])
    })
  )

  it.scopedLive("a room beyond max_subscriptions joins when another leaves", () =>
    Effect.gen(function* () {
      const { url } = yield* nats("max_subscriptions: 3")
      const [near, far] = [yield* transport(url), yield* transport(url)]
      const [first, leave] = yield* closable(near.join("first"))
      yield* crosses(first, yield* (yield* transport(url)).join("first"))
      const [a, b] = [yield* near.join(), yield* far.join()]
      yield* until(() => a.saw("LinkFailed").length >= 3)
      expect([faults("subscribe"), first.saw("LinkDown")]).toEqual([1, []])
      yield* leave
      yield* crosses(b, a)
      yield* until(() => faults("subscribe") === 0)
      expect(near.log).toEqual([expect.stringContaining("maximum subscriptions"), "NATS takes subscriptions again"])
    })
  )

  it.scopedLive("a max_payload with no room for data is a fault, which a closed room takes off the gauge", () =>
    Effect.gen(function* () {
      const near = yield* transport((yield* nats("max_payload: 16")).url)
      const [, leave] = yield* closable(near.join())
      yield* until(() => faults("publish") === 1)
      yield* leave
      expect([faults("publish"), near.log]).toEqual([0, [expect.stringContaining("max_payload is 16")]])
    })
  )

  it.scopedLive("a message over a lowered max_payload still arrives", () =>
    Effect.gen(function* () {
      const server = yield* nats()
      const near = yield* transport(server.url)
      const [a, b] = [yield* near.join(), yield* (yield* transport(server.url)).join()]
      yield* crosses(a, b)
      yield* Effect.promise(() => server.reload("max_payload: 4096"))
      yield* crosses(a, b, "x".repeat(20_000))
      expect(near.log).toEqual(["NATS is lost: Maximum Payload Violation", "NATS is back"])
    })
  )

  it.scopedLive.each([
    ["its defaults", {}],
    ["reconnect: false", { reconnect: false }]
  ])("a withdrawn login is tried until it is back, by a client with %s", ([, client]) =>
    Effect.gen(function* () {
      const server = yield* nats(users())
      const near = yield* transport(server.url, { ...as("a"), ...client })
      const [a, b] = [yield* near.join(), yield* (yield* transport(server.url, as("b"))).join()]
      yield* Effect.promise(() => server.reload(users().replace("user: a", "user: c")))
      yield* until(async () => (await server.ask("varz")).total_connections >= 4)
      expect(faults("connection")).toBe(1)
      yield* Effect.promise(() => server.reload(users()))
      yield* crosses(a, b)
      // The server drops a user that it no longer knows without a word, and gives its reason at the next login.
      const lost = ["the connection closed", "Authorization Violation"].map((reason) => `NATS is lost: ${reason}`)
      expect([faults("connection"), near.log]).toEqual([0, [...lost, "NATS is back"]])
    })
  )

  it.scopedLive("a node that NATS drops as a slow consumer catches up", () =>
    Effect.gen(function* () {
      const server = yield* nats("max_pending: 8MB")
      const valve = yield* proxy(Number(new URL(server.url).port))
      const near = yield* transport(server.url)
      const a = yield* near.join("room", { linkTimeout: "1 minute" })
      // A publisher waits while nobody confirms its messages. This node does, so that they pile up in NATS for `b`.
      yield* near.join("room", { linkTimeout: "1 minute" })
      const b = yield* (yield* transport(valve.url.replace("ws:", "nats:"))).join()
      const before = failures("connection")
      yield* a.awaitPeers(2)
      valve.deafen()
      for (let i = 0; i < 50; i++) yield* a.say(`${i}`.padEnd(500_000))
      yield* until(async () => (await server.ask("varz")).slow_consumers > 0)
      valve.resume()
      yield* until(() => b.heard.length === 50)
      expect([new Set(b.heard).size, b.saw("Gap")]).toEqual([50, []])
      expect(failures("connection")).toBeGreaterThan(before)
    })
  )

  it.scopedLive("an authenticator that throws is asked again", () =>
    Effect.gen(function* () {
      const server = yield* nats(users())
      let sealed = false
      const authenticator = () => {
        if (sealed) throw new Error("the vault is sealed")
        return as("a")
      }
      const near = yield* transport(server.url, { authenticator })
      const a = yield* near.join()
      sealed = true
      yield* Effect.promise(() => server.kill().then(() => server.restart()))
      yield* until(() => near.log.includes("NATS is lost: the vault is sealed"))
      sealed = false
      yield* crosses(a, yield* (yield* transport(server.url, as("b"))).join())
      expect([near.log.at(-1), (yield* Effect.promise(() => server.ask("varz"))).connections]).toEqual([
        "NATS is back",
        2
      ])
    })
  )

  it.scopedLive("a lame duck shows until another server has taken over", () =>
    Effect.gen(function* () {
      const server = yield* nats()
      const near = yield* transport(server.url)
      const a = yield* near.join()
      server.lameDuck()
      yield* until(() => faults("lame-duck") === 1)
      yield* Effect.promise(() => server.kill().then(() => server.restart()))
      yield* crosses(a, yield* (yield* transport(server.url)).join())
      expect([faults("lame-duck"), near.log[0]]).toEqual([0, expect.stringContaining("lame duck")])
    })
  )

  it.scopedLive("caFile, certFile and keyFile are read for each connection", () =>
    Effect.gen(function* () {
      const [old, next] = [certificate("IP:127.0.0.1"), certificate("IP:127.0.0.1")]
      const mutual = ({ config, cert }) => config.replace("}", `, ca_file: "${cert}", verify: true }`)
      const server = yield* nats(mutual(old))
      const { log } = yield* transport(server.url, { tls: { caFile: old.cert, certFile: old.cert, keyFile: old.key } })
      yield* Effect.promise(() => server.kill().then(() => server.restart(mutual(next))))
      yield* until(() => log.some((line) => line.includes("certificate")))
      for (const file of ["cert", "key"]) copyFileSync(next[file], old[file])
      yield* until(() => faults("connection") === 0)
      expect(log.at(-1)).toBe("NATS is back")
    })
  )
})

it("pauses grow with the length of a fault, up to 5 s", () => {
  expect(backoff(0)).toBeLessThanOrEqual(500)
  expect(backoff(60_000)).toBeGreaterThanOrEqual(2500)
  expect(backoff(1e9)).toBeLessThanOrEqual(5000)
})
