/** Real members and relays on a `MemoryNetwork` in virtual time, each on a machine of its own, driven by promises. */
import { Context, Effect, Exit, Layer, Redacted, Runtime, Schema, Scope, Stream } from "effect"
import { onTestFinished } from "vitest"
import {
  Broadcast,
  type BroadcastOptions,
  Channels,
  ChannelsLive,
  Direct,
  DirectLive,
  Presence,
  PresenceLive,
  Relay,
  type RelayOptions,
  Transport
} from "../src/index.js"
import { type MemoryLinkOptions, MemoryNetwork } from "../src/testing/index.js"
import { bytes } from "./Mesh.js"
import { VirtualTime } from "./VirtualTime.js"

/** A rate in bytes a second. */
export const kbit = (n: number) => n * 125
export const MiB = 2 ** 20

export const token = Redacted.make(`fm1_${"T".repeat(43)}`)

export const field = async () => {
  const time = new VirtualTime()
  const scopes: Array<Scope.CloseableScope> = []
  onTestFinished(async () => {
    for (const scope of scopes.reverse()) await Effect.runPromise(Scope.close(scope, Exit.void))
  })
  const machine = () => {
    const it = time.machine()
    const scope = Effect.runSync(Scope.make())
    scopes.push(scope)
    const run = (effect) => it.run(Scope.extend(effect, scope))
    return { ...it, run, stop: () => it.run(Scope.close(scope, Exit.void)) }
  }
  const outside = machine()
  const network: MemoryNetwork = await outside.run(MemoryNetwork.make())

  /** A name's transport, which counts the bytes that it sends and receives. */
  const transportOf = (name: string, traffic, receive) =>
    Effect.map(Layer.build(network.transport(name)), (context) => ({
      open: (host) =>
        Context.get(context, Transport).open({
          ...host,
          attach: (link) => {
            const send = (frame) => {
              traffic.sent += frame.length
              return link.send(frame)
            }
            const listener = host.attach({ ...link, send })
            const frame = (frame) => {
              traffic.received += frame.length
              receive(() => listener.frame(frame))
            }
            return {
              frame,
              closed: (end) => receive(() => listener.closed(end)),
              drained: listener.drained,
              malformed: listener.malformed
            }
          }
        })
    }))

  /** The elements of a stream, each with the time `at` which it came. */
  const log = (stream) =>
    Effect.gen(function* () {
      const all = []
      yield* Effect.forkScoped(Stream.runForEach(stream, (it) => Effect.sync(() => all.push({ ...it, at: time.now }))))
      return all
    })

  const member = (name: string, options: BroadcastOptions = {}) => {
    const self = machine()
    const traffic = { sent: 0, received: 0 }
    return self.run(
      Effect.gen(function* () {
        const transport = yield* transportOf(name, traffic, self.receive)
        const node = yield* Effect.provideService(Broadcast.make({ closeTimeout: 0, ...options }), Transport, transport)
        const use = (effect) => self.run(Effect.provideService(effect, Broadcast, node))
        const direct = yield* Effect.provideService(Effect.provide(Direct, DirectLive), Broadcast, node)
        const [messages, ordered, directs, events] = [
          yield* log(yield* node.subscribe()),
          yield* log(yield* node.subscribe({ ordered: true })),
          yield* log(yield* direct.subscribe()),
          yield* log(node.events)
        ]
        /** A payload that says when it was made. */
        const stamped = (size = 0) => bytes(`${time.now}`.padEnd(size))
        return {
          ...self,
          node,
          id: node.id,
          traffic,
          use,
          messages,
          ordered,
          directs,
          eventsOf: (tag: string) => events.filter(({ _tag }) => _tag === tag),
          say: (size = 0, options = {}) => self.run(node.publish(stamped(size), options)),
          tell: (peer, size = 0) => self.run(direct.send(peer.id, stamped(size))),
          channels: () => use(Effect.provide(Channels, ChannelsLive)),
          /** Starts presence. `move` sets a state that says when it was set, and `news` logs the events. */
          presence: async () => {
            const people = (await use(Effect.provide(Presence, PresenceLive))).state(Schema.Any)
            const move = (size = 0) => self.run(people.set({ at: time.now, padding: "x".repeat(size) }))
            return { move, news: await self.run(log(people.events)), online: () => self.run(people.online) }
          }
        }
      })
    )
  }

  /** Relays share a token, so a link between two peers them. */
  const relay = (name: string, options: RelayOptions = {}, room = "default") => {
    const self = machine()
    return self.run(
      Effect.gen(function* () {
        const relay = yield* Relay.make({ token, ...options })
        const run = Runtime.runSync(yield* Effect.runtime())
        yield* Context.get(yield* Layer.build(network.transport(name)), Transport).open({
          room,
          maxFrameBytes: relay.maxFrameBytes,
          attach: (link) => run(relay.attach(room, link)),
          dialFailed: () => {}
        })
        return { ...self, relay }
      })
    )
  }

  return {
    time,
    member,
    relay,
    network,
    /** Runs one of the network's effects. */
    act: outside.run,
    link: ([from, to]: string | Array<string>, options?: MemoryLinkOptions) =>
      outside.run(network.connect(from, to, options)),
    cut: ([a, b]: string | Array<string>) => outside.run(network.disconnect(a, b)),
    /** Calls `action` so many times, `interval` apart, without waiting for what it starts. */
    repeat: async (count: number, interval: number, action: (i: number) => unknown) => {
      for (let i = 0; i < count; i++) {
        action(i)
        await time.run(interval)
      }
    }
  }
}

/** How long each logged message took, by the time in its payload. */
export const delays = (messages) =>
  messages.map(({ at, data }) => at - Number.parseFloat(new TextDecoder().decode(data.subarray(0, 24))))

/** How old each logged change of state was when it came. */
export const stateDelays = (news) =>
  news.filter(({ _tag, peer }) => _tag === "Changed" && !peer.self).map(({ at, peer }) => at - peer.state.at)

export const worst = (numbers: Array<number>) => numbers.reduce((a, b) => Math.max(a, b), numbers[0] ?? Number.NaN)

export const from = (messages, { id }) => messages.filter(({ origin }) => origin === id)
