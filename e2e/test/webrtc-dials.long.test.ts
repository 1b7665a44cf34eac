/** Members in Node whose dials get no answer, and have to time out. */
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { loopback } from "../../packages/transport-webrtc/test/Loopback.js"
import { directMember } from "./DirectMembers.js"
import { eventually, relayWith, run } from "./Members.js"

const open = relayWith({ authorize: undefined })

describe.concurrent("direct links", () => {
  it("a dial whose offer is lost is released, and made again", () =>
    Effect.gen(function* () {
      const relay = yield* open
      let isLost = true
      const Deaf = class extends loopback() {
        override async setRemoteDescription(description: RTCSessionDescriptionInit) {
          return isLost ? new Promise<void>(() => {}) : super.setRemoteDescription(description)
        }
      }
      const [a, b] = yield* Effect.replicateEffect(directMember(relay.url, {}, Deaf), 2)
      yield* eventually(() => expect(Deaf.made.length).toBeGreaterThan(1))
      yield* eventually(() => expect(Deaf.open.size).toBe(0))
      isLost = false
      yield* eventually(() => expect([a.direct().length, b.direct().length, Deaf.open.size]).toEqual([1, 1, 2]))
      expect([...a.saw("LinkFailed"), ...b.saw("LinkFailed")]).toEqual([])
    }).pipe(run))

  it("an iceServers that never answers holds up no link for good, and nothing once the node has closed", () =>
    Effect.gen(function* () {
      const relay = yield* open
      let asked = 0
      const iceServers = () => new Promise<never>(() => asked++)
      const b = yield* directMember(relay.url)
      const brief = yield* directMember(relay.url, {}, loopback(), { iceServers })
      yield* eventually(() => expect(asked).toBeGreaterThan(0))
      yield* brief.close
      const a = yield* directMember(relay.url, {}, loopback(), { iceServers })
      yield* eventually(() => expect([a.direct().length, b.direct().length]).toEqual([1, 1]))
      expect(brief.Connection.made).toEqual([])
    }).pipe(run))
})
