/** A member that signals by hand, or writes to its data channel by hand, and what that does to the others. */
import type { LinkHost } from "@floodmesh/core"
import { seekPartners } from "@floodmesh/core/partners"
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { decode } from "../src/Signal.js"
import { loopback } from "./Loopback.js"
import { eventually, room, run } from "./Nodes.js"

const json = (value: unknown) => Buffer.from(JSON.stringify(value))

const SDP = [
  "v=0",
  "o=- 1 0 IN IP4 127.0.0.1",
  "s=-",
  "t=0 0",
  "m=application 9 UDP/DTLS/SCTP webrtc-datachannel",
  "c=IN IP4 0.0.0.0",
  "a=mid:0",
  "a=setup:actpass",
  "a=ice-ufrag:abcd",
  "a=ice-pwd:abcdefghijklmnopqrstuv",
  `a=fingerprint:sha-256 ${Array(32).fill("AB").join(":")}`,
  "a=sctp-port:5000",
  ""
].join("\r\n")

const candidate = (host: string) => `candidate:1 1 UDP 2122317823 ${host} 9 typ host`

/** Sends signals, and lists the replies. Others dial it only if `address` is its id. */
const byHand = Effect.fnUntraced(function* (host: LinkHost, address = "no candidate") {
  const replies: Array<[dial: number, type: string]> = []
  const { signal } = yield* seekPartners(host, {
    kind: "webrtc",
    degree: 1,
    address,
    dial: () => () => {},
    signalled: (_, data) => replies.push(JSON.parse(Buffer.from(data).toString()))
  })
  return { signal, got: (type: string) => replies.filter((reply) => reply[1] === type).map(([dial]) => dial) }
})

describe.concurrent("bad input", () => {
  it("a signal can name neither media nor a host to look up, and hides no candidate in its SDP", () => {
    for (const host of ["127.0.0.1", "::1", "0c1f-77.local"]) {
      expect(decode(json([1, "candidate", candidate(host)]))?.text).toBe(candidate(host))
    }
    expect(decode(json([1, "candidate", candidate("localhost")]))).toBeUndefined()
    expect(decode(json([1, "offer", `${SDP}m=audio 9 UDP/TLS/RTP/SAVPF 0\r\n`]))).toBeUndefined()
    expect(decode(json([1, "answer", `${SDP}a=${candidate("localhost")}\n`]))?.text).toBe(SDP)
  })

  it("malformed signals make no connection, and an offer that cannot be used leaves none", () =>
    Effect.gen(function* () {
      const start = yield* room
      const A = loopback()
      const a = yield* start({ RTCPeerConnection: A })
      const { signal, got } = yield* byHand((yield* start()).host)
      const values = [null, {}, [], [1], ["1", "offer", SDP], [1, "offer", 1], [1, "offer", ""], [1, "answer", SDP]]
      for (const value of [...values, [1, "other", ""], [1, "offer", SDP + "a=x\r\n".repeat(1000)]]) {
        signal(a.id, json(value))
      }
      for (const bytes of [[], [0xff, 0xfe], Array(4000).fill(0x5b)]) signal(a.id, Uint8Array.from(bytes))
      signal(a.id, json([2, "offer", "m=application nonsense"]))
      yield* eventually(() => expect(got("end")).toEqual([2]))
      expect([A.made.length, A.open.size]).toEqual([1, 0])
      yield* start({ RTCPeerConnection: loopback() })
      yield* eventually(() => expect(a.direct()).toHaveLength(1))
      expect([a.logs, a.seen.filter(({ _tag }) => _tag !== "LinkUp")]).toEqual([[], []])
    }).pipe(run))

  it("a flood of offers and candidates costs one connection, which goes when the dial is ended", () =>
    Effect.gen(function* () {
      const start = yield* room
      let candidates = 0
      const A = loopback(() => void candidates++)
      const a = yield* start({ RTCPeerConnection: A })
      const { signal, got } = yield* byHand((yield* start()).host)
      for (let dial = 0; dial < 100; dial++) signal(a.id, json([dial, "offer", SDP]))
      for (let i = 0; i < 100; i++) signal(a.id, json([0, "candidate", candidate("127.0.0.1")]))
      yield* eventually(() => expect([got("answer"), got("end").length, candidates]).toEqual([[0], 99, 48]))
      expect([A.made.length, A.open.size]).toEqual([1, 1])
      signal(a.id, json([0, "end", ""]))
      yield* eventually(() => expect(A.open.size).toBe(0))
    }).pipe(run))

  it("a dialler sends its candidates only once it has taken the answer", () =>
    Effect.gen(function* () {
      const start = yield* room
      const A = loopback()
      const a = yield* start({ RTCPeerConnection: A })
      const b = yield* start()
      const { signal, got } = yield* byHand(b.host, b.id)
      yield* eventually(() => expect([got("offer").length, [...A.open][0]?.iceGatheringState]).toEqual([1, "complete"]))
      yield* a.flush
      expect(got("candidate")).toEqual([])
      signal(a.id, json([got("offer")[0], "answer", SDP.replace("actpass", "active")]))
      yield* eventually(() => expect(got("candidate")).toEqual(got("offer")))
    }).pipe(run))

  const piece = new Uint8Array(16 * 1024).fill(1)
  it.each([
    ["a piece of no known kind", /no piece of a frame/, (peer) => peer.channel.send(Uint8Array.of(9))],
    ["a tiny piece that promises more", /no piece of a frame/, (peer) => peer.channel.send(Uint8Array.of(1, 0))],
    ["a frame without end", /over the limit/, (peer) => Array.from({ length: 100 }, () => peer.channel.send(piece))],
    ["a second channel", /second data channel/, (peer) => peer.createDataChannel("more")]
  ])("%s ends that link alone, and both ends release it", (_, reason, misbehave) =>
    Effect.gen(function* () {
      const start = yield* room
      const [A, B] = [loopback(), loopback()]
      const [a, b] = [yield* start({ RTCPeerConnection: A }), yield* start({ RTCPeerConnection: B })]
      yield* eventually(() => expect([a.direct().length, b.direct().length]).toEqual([1, 1]))
      misbehave([...B.open][0])
      const down = { _tag: "LinkDown", reason: expect.stringMatching(reason) }
      yield* eventually(() => expect(a.seen).toContainEqual(expect.objectContaining(down)))
      yield* eventually(() => expect([A.open.size, B.open.size]).toEqual([0, 0]))
      expect(yield* a.peers).toEqual([b.id])
    }).pipe(run)
  )
})
