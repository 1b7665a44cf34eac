import { describe, expect, it } from "@effect/vitest"
import { type Link, type LinkHost, Transport } from "@floodmesh/core"
import { Context, Effect } from "effect"
import * as Proto from "../../core/src/wire/Proto.js"
import { WebSocketTransport } from "../src/index.js"
import { bareSocket, linked, nodeOn, server, until } from "./Nodes.js"

const bytes = (length: number) => new Uint8Array(length).fill(7)
const good = { seqno: bytes(4), origin: bytes(2), data: Buffer.from("good") }
const noise = Uint8Array.of(0xff, 0xff, 0xff)
const badPackets = {
  "bytes that do not decode": noise,
  "a packet with no seqno": Proto.Packet.encode({ ...good, seqno: undefined }),
  "a packet with no origin": Proto.Packet.encode({ ...good, origin: undefined }),
  "an oversized seqno": Proto.Packet.encode({ ...good, seqno: bytes(65) }),
  "an oversized origin": Proto.Packet.encode({ ...good, origin: bytes(65) })
}

/** A hub with a bystander, and a link to it that sends whatever the test likes. Unencrypted, so that it can. */
const setUp = (kind: "native" | "legacy") =>
  Effect.gen(function* () {
    const hub = yield* server({ legacyPath: "/legacy" }, { acceptUnsigned: true, encrypt: false })
    const bystander = yield* linked(hub.url, { acceptUnsigned: true })
    const transport = yield* Effect.provide(
      Transport,
      WebSocketTransport.layer(kind === "native" ? { urls: [hub.url] } : { legacyUrls: [`${hub.url}/legacy`] })
    )
    const links: Array<Link> = []
    let limit = 0
    let takenOver = false
    const open = (host: LinkHost) => {
      limit = host.maxFrameBytes
      const attach = (link: Link) => {
        links.push(link)
        // The node does not count the test's frames, so a batch of its own behind a large one would overrun the window.
        const send = (frame: Uint8Array) => (takenOver && Proto.Frame.decode(frame).batch ? true : link.send(frame))
        return host.attach({ ...link, send })
      }
      return transport.open({ ...host, attach })
    }
    const sender = yield* nodeOn(Context.make(Transport, { open }), { encrypt: false })
    yield* Effect.all([hub.awaitPeers(2), sender.awaitPeers(1)])
    takenOver = kind === "native"
    const sendFrame = (frame: Uint8Array | string) => links[0]?.send(frame as Uint8Array)
    const send = (packet: Uint8Array) =>
      sendFrame(kind === "legacy" ? packet : Proto.Frame.encode({ batch: { items: [{ envelope: { packet } }] } }))
    const carriesOn = Effect.zipRight(
      hub.say("alive"),
      until(() => bystander.heard.includes("alive"))
    )
    return { hub, bystander, limit, send, sendFrame, carriesOn }
  })

describe.each(["native", "legacy"] as const)("on a %s link", (kind) => {
  for (const [name, input] of Object.entries({ ...badPackets, "a text frame": "hello" })) {
    it.scopedLive(`${name}: dropped and reported, and the link carries on`, () =>
      Effect.gen(function* () {
        const { hub, bystander, send, sendFrame } = yield* setUp(kind)
        if (typeof input === "string") sendFrame(input)
        else send(input)
        send(Proto.Packet.encode(good))
        yield* until(() => bystander.heard.length > 0 && hub.saw("Dropped").length > 0)
        expect(hub.saw("Dropped")).toMatchObject([{ reason: "malformed", peer: hub.saw("LinkUp")[1]?.peer }])
        expect([hub.heard, bystander.heard, hub.saw("LinkDown")]).toEqual([["good"], ["good"], []])
      })
    )
  }

  it.scopedLive("a frame one byte over the limit closes that link alone", () =>
    Effect.gen(function* () {
      const { hub, limit, sendFrame, carriesOn } = yield* setUp(kind)
      sendFrame(bytes(limit + 1))
      yield* until(() => hub.saw("LinkDown").length > 0)
      yield* carriesOn
      expect(hub.saw("LinkDown")).toMatchObject([
        { peer: hub.saw("LinkUp")[1]?.peer, reason: expect.stringMatching(/payload size/) }
      ])
    })
  )

  it.scopedLive("an oversized packet that still fits a frame is dropped as too large", () =>
    Effect.gen(function* () {
      const { hub, bystander, limit, send, carriesOn } = yield* setUp(kind)
      send(Proto.Packet.encode({ ...good, data: bytes(limit - 100) }))
      yield* until(() => hub.saw("Dropped").length + hub.heard.length > 0)
      yield* carriesOn
      expect(hub.saw("Dropped")).toMatchObject([{ reason: "too-large" }])
      expect(bystander.heard.length).toBe(1)
    })
  )
})

it.scopedLive("a native frame that does not decode is reported and closes that link alone", () =>
  Effect.gen(function* () {
    const { hub, sendFrame, carriesOn } = yield* setUp("native")
    sendFrame(noise)
    yield* until(() => hub.saw("LinkDown").length > 0)
    yield* carriesOn
    expect(hub.saw("Dropped")).toMatchObject([{ reason: "malformed" }])
    expect(hub.saw("LinkDown")).toMatchObject([{ peer: hub.saw("LinkUp")[1]?.peer }])
  })
)

it.scopedLive("a legacy node that dials a native path is reported and closed, and delivers nothing", () =>
  Effect.gen(function* () {
    const hub = yield* server({}, { acceptUnsigned: true })
    const socket = yield* bareSocket(hub.url)
    socket.send(Proto.Packet.encode(good))
    yield* until(() => socket.readyState === socket.CLOSED && hub.saw("LinkFailed").length > 0)
    expect([hub.heard, hub.saw("LinkUp")]).toEqual([[], []])
  })
)

it.scopedLive("1 MiB crosses a socket, and one byte more fails with an error that names the limit", () =>
  Effect.gen(function* () {
    const hub = yield* server()
    const node = yield* linked(hub.url)
    const error = yield* Effect.flip(node.publish(bytes(2 ** 20 + 1)))
    expect(error).toMatchObject({ _tag: "LimitExceeded", limit: "maxMessageBytes", max: 2 ** 20 })
    yield* node.publish(bytes(2 ** 20))
    yield* until(() => hub.heard.length > 0)
    expect(hub.heard.map((text) => text.length)).toEqual([2 ** 20])
  })
)
