import { Broadcast } from "@floodmesh/core"
import { Effect, Layer, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { WebRtcTransport } from "../src/index.js"
import { loopback } from "./Loopback.js"
import { eventually, room, run } from "./Nodes.js"

const turn = (credential: string) => ({ urls: "turn:127.0.0.1:3478", username: "ada", credential })

describe.concurrent("options", () => {
  it.each([
    ["options", null],
    ["options", [{ urls: "stun:127.0.0.1" }]],
    ["degree", { degree: 0 }],
    ["degree", { degree: 1.5 }],
    ["degree", { degree: 33 }],
    ["degree", { degree: "4" }],
    ["iceServers", { iceServers: "stun:127.0.0.1" }],
    ["iceServers", { iceServers: ["stun:127.0.0.1"] }],
    ["iceServers", { iceServers: [null] }],
    ["iceServers", { iceServers: [{ urls: [] }] }],
    ["iceServers", { iceServers: [{ urls: "127.0.0.1:3478" }] }],
    ["iceServers", { iceServers: [{ urls: "turn:ada:hunter2@127.0.0.1" }] }],
    ["iceServers", { iceServers: [{ urls: "turn:127.0.0.1", credential: "hunter2" }] }],
    ["RTCPeerConnection", { RTCPeerConnection: {} }],
    ["RTCPeerConnection", { RTCPeerConnection: () => {} }]
  ])("a bad %s fails with InvalidOption, which quotes no password: %j", (option, options) =>
    Effect.gen(function* () {
      const error = yield* Effect.flip(Layer.build(WebRtcTransport.layer(options as never)))
      expect(error).toMatchObject({ _tag: "InvalidOption", option, message: expect.not.stringContaining("hunter2") })
    }).pipe(run)
  )

  it("no server is named unless the app names it, and a function is asked anew for each connection", () =>
    Effect.gen(function* () {
      const start = yield* room
      const [A, B] = [loopback(), loopback()]
      let calls = 0
      const a = yield* start({ RTCPeerConnection: A, iceServers: async () => [turn(`${++calls}`)] })
      for (const _ of [1, 2]) yield* start({ RTCPeerConnection: B })
      yield* eventually(() => expect(a.direct()).toHaveLength(2))
      const credentials = A.made.map(({ iceServers }) => iceServers?.[0].credential)
      expect(A.made[0].iceServers).toMatchObject([{ urls: ["turn:127.0.0.1:3478"], username: "ada" }])
      expect(new Set(credentials).size).toBe(A.made.length)
      expect(B.made).toEqual(B.made.map(() => ({ iceServers: [] })))
    }).pipe(run))

  it.each([
    ["rejects", () => Promise.reject(new Error("offline"))],
    ["gives nonsense", () => "nonsense" as never]
  ])("an iceServers that %s is logged once, and links are made without servers", (_, iceServers) =>
    Effect.gen(function* () {
      const start = yield* room
      const a = yield* start({ RTCPeerConnection: loopback(), iceServers })
      for (const _ of [1, 2]) yield* start({ RTCPeerConnection: loopback() })
      yield* eventually(() => expect(a.direct()).toHaveLength(2))
      expect(a.logs).toEqual([expect.stringContaining("iceServers failed")])
    }).pipe(run)
  )

  it("with no RTCPeerConnection a node warns once, as of a misspelt option, and keeps its other links", () =>
    Effect.gen(function* () {
      const start = yield* room
      const a = yield* start({ iceServer: [] } as never)
      const b = yield* start({ RTCPeerConnection: loopback() })
      const messages = yield* a.subscribe()
      yield* b.publish(Uint8Array.of(7))
      expect([...(yield* Effect.flatten(Stream.runHead(messages))).data]).toEqual([7])
      expect(a.logs).toEqual([
        expect.stringMatching(/Did you mean iceServers/),
        expect.stringMatching(/no RTCPeerConn/)
      ])
    }).pipe(run))

  it("a node with no other transport stops, and says why", () =>
    Effect.gen(function* () {
      const transport = yield* Layer.build(WebRtcTransport.layer({ RTCPeerConnection: loopback() }))
      const node = yield* Effect.provide(Broadcast.make({}), transport)
      const error = yield* Effect.flip(node.awaitPeers(1))
      expect(error).toMatchObject({ reason: "refused", message: expect.stringContaining("merge it with") })
    }).pipe(run))
})
