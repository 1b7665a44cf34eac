/** Real members and a real relay in virtual time. One client has all its rooms on a shared socket over a slow line. */
import { Broadcast, type LinkListener, Relay, Transport, type TransportService } from "@floodmesh/core"
import { Effect, Exit, Runtime, Scope, Stream } from "effect"
import { onTestFinished } from "vitest"
import { VirtualTime } from "../../core/test/VirtualTime.js"
import { sharedSockets } from "../src/server/SharedSockets.js"
import { Multiplexer } from "../src/shared/Multiplexer.js"

/** The most that WebSocket adds to a frame of this size. */
const FRAMING = 8

export const slowSocket = async (kbits: number, roundTrip: number) => {
  const time = new VirtualTime()
  const { now } = performance
  performance.now = () => time.now
  const [machine, scope] = [time.machine(), Effect.runSync(Scope.make())]
  const run = <A, E>(effect: Effect.Effect<A, E, Scope.Scope>) => machine.run(Scope.extend(effect, scope))
  onTestFinished(async () => {
    performance.now = now
    for (const end of ends) end.closed({ reason: "the test is over" })
    await Effect.runPromise(Scope.close(scope, Exit.void))
  })
  const relay = await run(Relay.make({}))
  const runFork = Runtime.runFork(await run(Effect.runtime()))

  /** Makes both ends of a link of `rate` kbit/s. Like a bloated buffer, each direction takes all that it is given. */
  const wire = (rate: number, delay: number) => {
    const listeners: Array<LinkListener> = []
    const links = [1, 0].map((far) => {
      let freeAt = 0
      const send = (frame: Uint8Array) => {
        freeAt = Math.max(freeAt, time.now) + (8 * (frame.length + FRAMING)) / rate
        time.at(freeAt + delay, () => listeners[far].frame(frame))
        return true
      }
      return { address: "simulated", dialed: far === 1, send, close: () => {} }
    })
    return { links, listeners }
  }

  const { links, listeners: ends } = wire(kbits, roundTrip / 2)
  const client = new Multiplexer(links[0], { notice: () => {}, garbled: () => {}, ended: () => {} })
  ends.push(client, await run(Effect.flatMap(sharedSockets(relay), ({ attach }) => attach(links[1]))))
  client.say({ paced: true })
  await time.run(roundTrip + 100)

  let channels = 0
  const shared: TransportService = {
    open: (host) =>
      Effect.sync(() => {
        const channel = client.add(++channels)
        const [send, close] = [channel.send.bind(channel), channel.close.bind(channel)]
        client.say({ open: channels, room: host.room })
        channel.listen(host.attach({ address: "shared", dialed: true, isWatched: true, send, close }))
      })
  }
  const fast: TransportService = {
    open: (host) =>
      Effect.gen(function* () {
        const { links, listeners } = wire(Number.POSITIVE_INFINITY, 1)
        listeners.push(host.attach(links[0]), yield* relay.attach(host.room, links[1]))
      })
  }

  const member = async (room: string, transport: TransportService) => {
    const node = await run(Effect.provideService(Broadcast.make({ room, closeTimeout: 0 }), Transport, transport))
    const self = {
      heardAt: [] as Array<number>,
      events: [] as Array<string>,
      say: (size: number) => void runFork(node.publish(new Uint8Array(size)))
    }
    const note = <A>(stream: Stream.Stream<A, unknown>, f: (it: A) => unknown) =>
      run(Effect.forkScoped(Stream.runForEach(stream, (it) => Effect.sync(() => f(it)))))
    await note(await run(node.subscribe()), () => self.heardAt.push(time.now))
    await note(node.events, ({ _tag, reason }) => _tag.startsWith("Link") && self.events.push(reason ?? _tag))
    return self
  }

  /** Joins a room on the shared socket, and on a fast link of its own. `took` is how long the former needed. */
  const join = async (room: string) => {
    const [near, far] = [await member(room, shared), await member(room, fast)]
    return { near, far, took: await time.until(() => near.events.length > 0 && far.events.length > 0) }
  }
  return { time, join }
}
