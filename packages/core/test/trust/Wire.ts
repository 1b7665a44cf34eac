/** Links in memory whose frames a test can read, change and make up. */
import { Effect } from "effect"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import type { LinkEnd, LinkListener } from "../../src/index.js"
import { settle } from "../Mesh.js"

/**
 * A link to a node, or to a `room` of a relay, with the test at its far end. `frames` holds what has been sent on it and
 * nobody has taken.
 */
export const plug = (node, { dialed = false, kind = "native", room = "default" } = {}) =>
  Effect.gen(function* () {
    const frames: Array<Uint8Array> = []
    const self = {
      frames,
      /** Why the node closed the link. */
      end: undefined as LinkEnd | undefined,
      send: (frame: Uint8Array) => listener.frame(frame.slice()),
      hangUp: () => listener.closed({ reason: "hung up" })
    }
    const link = {
      address: "wire",
      kind,
      dialed,
      send: (frame) => frames.push(frame.slice()) > 0,
      close: (end) => {
        self.end = end
      }
    }
    const listener: LinkListener = NodeKey in node ? node[NodeKey].links.attach(link) : yield* node.attach(room, link)
    return self
  })

/**
 * Links two nodes through the test, and opens the link. `carry` moves frames until none is left. `tamper` gives what to
 * pass on for a frame, and is told its sender (0 or 1) and its number. `recorded` has what each node sent.
 */
export const wiretap = (a, b, tamper = (frame: Uint8Array, _side: number, _index: number) => [frame]) =>
  Effect.gen(function* () {
    const ends = [yield* plug(a, { dialed: true }), yield* plug(b, { room: a[NodeKey].links.room })]
    const recorded: Array<Array<Uint8Array>> = [[], []]
    const carry = Effect.gen(function* () {
      for (yield* settle; ends.some(({ frames }) => frames.length > 0); yield* settle) {
        for (const [side, { frames }] of ends.entries()) {
          for (const frame of frames.splice(0)) {
            for (const passed of tamper(frame, side, recorded[side].push(frame) - 1)) ends[1 - side].send(passed)
          }
        }
      }
      for (const [side, { end }] of ends.entries()) if (end) ends[1 - side].hangUp()
      yield* settle
    })
    yield* carry
    return { ends, recorded, carry }
  })

/** A copy with one bit changed. A negative `at` counts from the end. */
export const flipped = (bytes: Uint8Array, at = -1) =>
  bytes.map((byte, i) => (i === (at + bytes.length) % bytes.length ? byte ^ 1 : byte))

/** The names of the `needles` that occur in any of `pieces`. */
export const found = (needles: Record<string, string | Uint8Array>, pieces: Iterable<string | Uint8Array>) => {
  const all = Buffer.concat([...pieces].map((piece) => Buffer.from(piece)))
  return Object.keys(needles).filter((name) => all.includes(Buffer.from(needles[name])))
}
