/** A transport may write its links as a class, so that `send` and `close` are methods that need their `this`. */
import { expect, it } from "@effect/vitest"
import { Effect, Layer, Stream } from "effect"
import { Broadcast, busLink, Relay, Transport } from "../../src/index.js"
import { bytes, text } from "../Mesh.js"
import { token } from "../relay/Relays.js"

class Wire {
  other
  closes = 0
  #listener
  #early = []
  #dialed

  constructor(dialed) {
    this.#dialed = dialed
  }

  get address() {
    return "wire"
  }

  get dialed() {
    return this.#dialed
  }

  send(frame) {
    queueMicrotask(() => this.other.#arrive(frame))
    return true
  }

  close(end) {
    this.closes++
    queueMicrotask(() => this.other.#listener?.closed(end))
  }

  listen(listener) {
    this.#listener = listener
    for (const frame of this.#early.splice(0)) listener.frame(frame)
  }

  #arrive(frame) {
    if (this.#listener) this.#listener.frame(frame)
    else this.#early.push(frame)
  }
}

const pair = () => {
  const [near, far] = [new Wire(true), new Wire(false)]
  near.other = far
  far.other = near
  return [near, far]
}

const dialling = (relay) => ({
  open: (host) =>
    Effect.suspend(() => {
      const [near, far] = pair()
      host.willDial?.(near.address)
      near.listen(host.attach(near))
      return Effect.map(relay.attach(host.room, far), (listener) => far.listen(listener))
    })
})

const member = (transport) => Effect.provide(Broadcast.make(), Layer.succeed(Transport, transport))

const exchange = (from, to) =>
  Effect.gen(function* () {
    const messages = yield* to.subscribe()
    yield* Effect.all([from.awaitPeers(1), to.awaitPeers(1)])
    yield* from.publish(bytes("hello"))
    const heard = yield* Stream.runCollect(Stream.take(messages, 1))
    expect(Array.from(heard, text)).toEqual(["hello"])
  })

it.scopedLive("a relay takes such links from its clients", () =>
  Effect.gen(function* () {
    const relay = yield* Relay.make()
    yield* exchange(yield* member(dialling(relay)), yield* member(dialling(relay)))
  })
)

it.scopedLive("a relay dials another relay with such links", () =>
  Effect.gen(function* () {
    const first = yield* Relay.make({ token })
    const second = yield* Relay.make({ token }, dialling(first))
    yield* exchange(yield* member(dialling(first)), yield* member(dialling(second)))
  })
)

it.scopedLive("such an object can be a broker's channel, and is closed once", () =>
  Effect.gen(function* () {
    const wires = pair()
    const onBus = (wire) => member({ open: (host) => Effect.sync(() => wire.listen(host.attach(busLink(wire)))) })
    yield* Effect.scoped(Effect.flatMap(Effect.forEach(wires, onBus), ([a, b]) => exchange(a, b)))
    expect(wires.map(({ closes }) => closes)).toEqual([1, 1])
  })
)
