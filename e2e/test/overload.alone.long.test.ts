/**
 * One relay process with a small heap, and every kind of unruly client in the room of an honest pair. Two limits are
 * lowered, since a busy machine cannot flood at the default rate; `FLOODMESH_LIMITS={}` runs with the defaults.
 */
import { spawn } from "node:child_process"
import { randomBytes } from "node:crypto"
import { once } from "node:events"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { it } from "@effect/vitest"
import { Effect, Fiber } from "effect"
import { expect, onTestFinished } from "vitest"
import { start, sub } from "../../packages/cli/test/Cli.js"
import { NodeKey } from "../../packages/core/dist/broadcast/Broadcast.js"
import { keyPair } from "../../packages/core/dist/crypto/Ed25519.js"
import { Notary } from "../../packages/core/dist/node/Notary.js"
import { Kind, makeSeqno } from "../../packages/core/dist/wire/Packet.js"
import { bareSocket, closable, linked, until } from "../../packages/transport-ws/test/Nodes.js"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"

const LIMITS = process.env.FLOODMESH_LIMITS ?? JSON.stringify({ maxLinkRate: 2 ** 21, maxOriginsPerLink: 500 })

const relay = async () => {
  const args = ["--max-old-space-size=256", join(import.meta.dirname, "small-relay.mjs"), LIMITS]
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] })
  onTestFinished(() => void child.kill("SIGKILL"))
  const lines = createInterface(child.stdout)
  const [url] = await once(lines, "line")
  // A client that is still writing may not get to read why it was cut, so the reasons come from the relay's log.
  const cuts = new Map<string, string>()
  lines.on("line", (line) => {
    const { message, annotations } = JSON.parse(line)
    if (message === "LinkDown" && !cuts.has(annotations.peer)) cuts.set(annotations.peer, annotations.reason)
  })
  return { child, url, port: new URL(url).port, cuts }
}

it.scopedLive(
  "a relay with a 256 MiB heap slows a flood, and cuts off endless origins, a deaf client and 1,000 idle handshakes",
  () =>
    Effect.gen(function* () {
      const server = yield* Effect.promise(relay)
      const url = `${server.url}/room`
      const reader = yield* Effect.promise(() => sub([url, "--topic", "honest"]))
      const writer = start(["pub", url, "--topic", "honest"])
      let lines = 0
      const talk = yield* Effect.sync(() => writer.child.stdin.write(`${lines++}\n`)).pipe(
        Effect.delay(20),
        Effect.forever,
        Effect.forkScoped
      )

      const idle = yield* Effect.forEach(
        Array(1000).keys(),
        (i) => bareSocket(i % 2 ? url : `${server.url}/room-${i}`),
        { concurrency: 50 }
      )

      const valve = yield* proxy(Number(server.port))
      const deaf = yield* linked(`${valve.url}/room`, { linkTimeout: "10 minutes" })
      valve.deafen()
      yield* Effect.forkScoped(Effect.forever(Effect.delay(deaf.say("still here"), 200)))

      // Does `step` until the relay ends the link, and gives the relay's reason.
      const unruly = (step) =>
        Effect.gen(function* () {
          const [node, close] = yield* closable(linked(url, { linkTimeout: "1 minute" }))
          const busy = yield* Effect.fork(Effect.replicateEffect(step(node), 200_000, { discard: true }))
          yield* until(() => server.cuts.has(node.id))
          yield* Effect.zipRight(Fiber.interrupt(busy), close)
          return server.cuts.get(node.id)
        })
      const invent = ({ [NodeKey]: node }) =>
        Effect.suspend(() => {
          const notary = new Notary("room", keyPair(randomBytes(32)), true, undefined)
          const draft = { kind: Kind.kept, seqno: makeSeqno(randomBytes(8), 0), messages: [randomBytes(8)] }
          node.router.originate(notary.bundle(draft), {}, node.time.now())
          node.wake()
          return Math.random() < 0.01 ? Effect.sleep(1) : Effect.void
        })
      const large = new Uint8Array(60_000)
      const [flooder, stopFlooder] = yield* closable(linked(url, { linkTimeout: "1 minute" }))
      const began = performance.now()
      let flooded = 0
      const flood = Effect.map(flooder.publish(large, { topic: "noise" }), () => (flooded += large.length))
      yield* Effect.timeoutOption(Effect.forever(flood), "12 seconds")
      // Beyond the rate: a second's burst, and 6 MiB in the flooder's own outbox, lane and window.
      const { maxLinkRate = 2 ** 25 } = JSON.parse(LIMITS)
      expect(flooded).toBeLessThan(maxLinkRate * ((performance.now() - began) / 1000 + 1) + 7 * 2 ** 20)
      expect(server.cuts.has(flooder.id)).toBe(false)
      yield* stopFlooder
      expect(yield* unruly(invent)).toMatch(/maxOriginsPerLink/)

      yield* until(() => idle.every((socket) => socket.readyState === socket.CLOSED))
      yield* until(() => server.cuts.has(deaf.id))
      expect(server.cuts.get(deaf.id)).toMatch(/took no data|was silent/)

      yield* Fiber.interrupt(talk)
      writer.child.stdin.end()
      expect(yield* Effect.promise(() => writer.exited)).toMatchObject({ status: 0 })
      yield* Effect.promise(() => reader.until(() => reader.stdout().endsWith(`\n${lines - 1}\n`)))
      expect(reader.stdout()).toBe([...Array(lines).keys()].map((line) => `${line}\n`).join(""))
      expect(reader.stderr().match(/connected|no link/g)).toEqual(["connected"])
      expect([server.child.exitCode, server.child.signalCode]).toEqual([null, null])
    }),
  300_000
)
