import { expect, it } from "@effect/vitest"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { Effect, Redacted, TestClock } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { webhookSender } from "../src/server/WebhookSender.js"
import { linked, logLines, until } from "./Nodes.js"
import { SECRET, startReceiver } from "./Receiver.js"

const secret = Redacted.make(SECRET)

const receiving = (respond?: Parameters<typeof startReceiver>[0]) =>
  Effect.acquireRelease(
    Effect.promise(() => startReceiver(respond)),
    ({ stop }) => Effect.sync(stop)
  )

const relayFor = (url: string, timeout?: number) =>
  Effect.flatMap(MemoryDatabase.make, (database) =>
    WebSocketRelay.make({ port: 0, database, webhook: { url, secret, timeout } })
  )

const senderTo = (url: string) => webhookSender(new URL(url), Buffer.from(SECRET.slice(6), "base64"), 10_000)
const reset = (journal: string) => [{ type: "reset", room: "a", journal } as const]

it.scopedLive("a receiver gets signed changes, whose entries are spelt as in sub --json", () =>
  Effect.gen(function* () {
    const receiver = yield* receiving()
    const relay = yield* relayFor(receiver.url)
    const steps = [
      relay.appendEntry("é", "chat", Buffer.from("hé 🙂"), { id: "x" }),
      relay.appendEntry("é", "chat", Uint8Array.of(0xff), { id: "y" }),
      relay.removeEntry("é", "chat", "x"),
      relay.eraseRoom("é")
    ]
    for (const [i, step] of steps.entries()) {
      yield* step
      yield* until(() => receiver.taken().length > i)
    }
    const [where, time] = [{ room: "é", journal: "chat" }, expect.any(Number)]
    expect(receiver.taken()).toEqual([
      { type: "added", ...where, entry: { id: "x", position: 1, time, state: "stored", text: "hé 🙂" } },
      { type: "added", ...where, entry: { id: "y", position: 2, time, state: "stored", base64: "/w==" } },
      { type: "removed", ...where, entry: { id: "x", position: 1, time, state: "removed" } },
      { type: "reset", ...where }
    ])
    expect(receiver.requests[0].headers["content-type"]).toBe("application/json")
  })
)

it.scoped("a retry keeps its id and gets a fresh timestamp, and any other request gets a new id", () =>
  Effect.gen(function* () {
    const receiver = yield* receiving((response, count) => response.writeHead([2, 4].includes(count) ? 200 : 500).end())
    const send = senderTo(receiver.url)
    const start = Math.floor(Date.now() / 1000)
    for (const [i, journal] of ["a", "a", "a", "b"].entries()) {
      yield* TestClock.setTime((start + 10 * i) * 1000)
      expect(yield* Effect.isSuccess(send(reset(journal)))).toBe(i % 2 === 1)
    }
    const ids = receiver.requests.map(({ headers }) => headers["webhook-id"])
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3])
    expect(receiver.requests.map(({ headers }) => headers["webhook-timestamp"] - start)).toEqual([0, 10, 20, 30])
  })
)

it.scopedLive("a redirect is a failure, and is not followed", () =>
  Effect.gen(function* () {
    const receiver = yield* receiving((response) => response.writeHead(307, { location: "/elsewhere" }).end())
    const { message } = yield* Effect.flip(senderTo(receiver.url)(reset("a")))
    expect(message).toBe("the webhook's receiver answered 307, and redirects are not followed")
    expect(receiver.requests.map(({ url }) => url)).toEqual(["/hook"])
  })
)

it.scopedLive("an answer whose body never ends counts by its status, and is cut off", () =>
  Effect.gen(function* () {
    const receiver = yield* receiving((response) => response.write(Buffer.alloc(2 ** 22)))
    yield* senderTo(receiver.url)(reset("a"))
    yield* until(() => receiver.requests[0].response.destroyed)
  })
)

it.scopedLive("a receiver that does not answer holds up no write and no message, and is asked again", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    let hangs = true
    const receiver = yield* receiving((response) => hangs || response.end())
    const relay = yield* relayFor(receiver.url, 500)
    const member = yield* linked(`${relay.url}/a`)
    yield* relay.appendEntry("a", "chat", Buffer.from("1"))
    yield* until(() => receiver.requests.length > 0)
    yield* relay.appendEntry("a", "chat", Buffer.from("2"))
    yield* relay.publish("a", Buffer.from("hi"))
    yield* until(() => member.heard.includes("hi") && receiver.requests[0].response.destroyed)
    hangs = false
    yield* until(() => receiver.taken().length >= 2)
    expect(receiver.taken().slice(0, 2)).toMatchObject([{ entry: { text: "1" } }, { entry: { text: "2" } }])
    expect(lines.join()).toContain("did not answer within 0.5 s")
  })
)

it.scopedLive("a URL's credentials are sent as Basic authentication, and no secret is logged", () =>
  Effect.gen(function* () {
    const lines = yield* logLines
    const receiver = yield* receiving()
    receiver.stop()
    const relay = yield* relayFor(`${receiver.url.replace("//", "//ada:hush%40hush@")}?key=hush`)
    yield* relay.appendEntry("a", "chat", Buffer.from("hush"))
    yield* until(() => lines.join().includes("cannot be reached (ECONNREFUSED)"))
    yield* Effect.promise(receiver.restart)
    yield* until(() => receiver.taken().length > 0)
    expect(receiver.requests[0]).toMatchObject({
      url: "/hook?key=hush",
      headers: { authorization: `Basic ${btoa("ada:hush@hush")}` }
    })
    for (const hidden of ["hush", btoa("ada:hush@hush"), SECRET.slice(6)]) expect(lines.join()).not.toContain(hidden)
  })
)

it.scopedLive("a webhook that cannot work is refused, in a sentence that quotes no secret", () =>
  Effect.gen(function* () {
    const database = yield* MemoryDatabase.make
    const url = "http://ada:hush@127.0.0.1:1/"
    const weak = ["", "hush".repeat(3), "whsec_hush", `${SECRET}\n`, "hush, this is no base64 but it is long enough"]
    const cases = [
      [{ webhook: url }, "webhook must be { url, secret }"],
      [{ webhook: { url: "ws://ada:hush@127.0.0.1:1", secret } }, "webhook.url must be"],
      [{ webhook: { secret } }, "webhook.url must be"],
      [{ webhook: { url } }, "webhook.secret must be text"],
      [{ webhook: { url, secret: SECRET } }, "Redacted.make"],
      ...weak.map((text) => [{ webhook: { url, secret: Redacted.make(text) } }, "webhook.secret must be whsec_"]),
      ...[0, "1 minute", "soon"].map((timeout) => [{ webhook: { url, secret, timeout } }, "webhook.timeout must be"]),
      [{ webhook: { url, secret }, database: undefined }, "webhook needs a database"],
      [{ webhook: { url, secret }, onChanges: () => {} }, "webhook excludes onChanges"]
    ]
    for (const [options, sentence] of cases) {
      const { _tag, message } = yield* Effect.flip(WebSocketRelay.make({ port: 0, database, ...options }))
      expect([_tag, message]).toEqual(["InvalidOption", expect.stringContaining(sentence)])
      expect(message).not.toContain("hush")
    }
  })
)
