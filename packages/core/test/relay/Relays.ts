/** Real relays, peered or on a bus, and their clients, in virtual time. */
import { Effect, Exit, FiberRef, HashSet, Logger, Redacted, Runtime, Scope, Stream } from "effect"
import { onTestFinished } from "vitest"
import { Broadcast, type BroadcastOptions, busLink, Relay, type RelayOptions, Transport } from "../../src/index.js"
import { bytes, text } from "../Mesh.js"
import { VirtualTime } from "../VirtualTime.js"

export const token = Redacted.make(`fm1_${"T".repeat(43)}`)

/** A login is the user's name, with anything after a colon. */
export const authorize = ({ login }) => ({ user: login?.split(":")[0] })

export type Medium = "peered" | "bus" | "bus with no token"

export const relays = async (medium: Medium) => {
  const time = new VirtualTime()
  const clock = time.machine()
  const scopes: Array<Scope.CloseableScope> = []
  const logs: Array<string> = []
  const logger = HashSet.make(Logger.map(Logger.logfmtLogger, (line) => void logs.push(line)))
  const run = <A, E>(effect: Effect.Effect<A, E>, machine = clock) =>
    machine.run(Effect.locally(effect, FiberRef.currentLoggers, logger))
  /** Lets time pass until the effect has ended. */
  const finish = async <A, E>(effect: Effect.Effect<A, E>, machine = clock) => {
    let isOver = false
    const result = run(effect, machine)
    result.catch(() => {}).finally(() => (isOver = true))
    await time.until(() => isOver)
    return result
  }
  const inScope = async <A, E>(make: Effect.Effect<A, E, Scope.Scope>, machine = clock) => {
    const scope = Effect.runSync(Scope.make())
    scopes.push(scope)
    return { ...(await finish(Scope.extend(make, scope), machine)), stop: () => finish(Scope.close(scope, Exit.void)) }
  }
  onTestFinished(async () => {
    for (const scope of scopes.reverse()) await finish(Scope.close(scope, Exit.void))
  })

  /** `isDown` is an outage between the relays. `delay` is the milliseconds that a frame takes on the bus. */
  const between = { isDown: false, delay: 1, loses: (_room: string) => false, frames: [] as Array<string> }
  const seats = new Map<string, Map<string, { frame: (frame: Uint8Array) => void }>>()
  const bus = {
    isBus: true,
    open: (host) =>
      Effect.suspend(() => {
        const room = seats.get(host.room) ?? new Map()
        seats.set(host.room, room)
        const send = (frame, to) => {
          between.frames.push(host.room)
          for (const inbox of between.isDown || between.loses(host.room) ? [] : room.keys()) {
            if (inbox === host.inbox || (to ?? inbox) !== inbox) continue
            void run(Effect.map(Effect.sleep(between.delay), () => room.get(inbox)?.frame(frame.slice())))
          }
          return true
        }
        const listener = host.attach(busLink({ address: "bus", send, close: () => room.delete(host.inbox) }))
        room.set(host.inbox, listener)
        return Effect.addFinalizer(() => Effect.sync(() => listener.closed({ reason: "unsubscribed" })))
      })
  }

  /** Keeps a link to the relay that `pick` gives, and dials again 200 ms after it has ended. */
  const dialer = (pick: () => Relay | undefined, onDownload = (_bytes: number) => {}) => ({
    open: (host) =>
      Effect.gen(function* () {
        const fork = Runtime.runFork(yield* Effect.runtime())
        let hangUp: (() => void) | undefined
        let isRefused = false
        const dial = (relay: Relay) => {
          const ends = []
          const early = []
          const close = (end) => {
            isRefused ||= end.permanent === true
            if (hangUp === cut) hangUp = undefined
            queueMicrotask(() => {
              for (const listener of ends) listener.closed({ reason: end.reason })
            })
          }
          const cut = () => close({ reason: "cut" })
          const sendTo = (side) => (frame) => {
            if (side === 0) onDownload(frame.length)
            if (pick() === undefined) cut()
            else queueMicrotask(() => (ends[side] ? ends[side].frame(frame) : early.push(frame)))
            return true
          }
          hangUp = cut
          ends[0] = host.attach({ address: "relay", dialed: true, send: sendTo(1), close })
          const attached = Effect.map(relay.attach(host.room, { address: "caller", send: sendTo(0), close }), (it) => {
            ends[1] = it
            for (const frame of early) it.frame(frame)
            if (hangUp !== cut) it.closed({ reason: "cut" })
          })
          fork(attached)
        }
        const keep = Effect.sync(() => {
          const relay = pick()
          if (relay === undefined) hangUp?.()
          else if (hangUp === undefined && !isRefused) dial(relay)
        })
        yield* Effect.addFinalizer(() => Effect.sync(() => hangUp?.()))
        yield* Effect.forkScoped(Effect.interruptible(Effect.forever(Effect.zipRight(keep, Effect.sleep(200)))))
      })
  })

  const started = []
  /** A peered relay dials the last one that was started before it and still runs. */
  const relay = async (options: RelayOptions = {}, machine = clock) => {
    const peer = started.findLast(({ isUp }) => isUp)
    const upstream = medium === "peered" ? peer && dialer(() => (between.isDown || !peer.isUp ? undefined : peer)) : bus
    const it = await inScope(
      Relay.make({ token: medium === "bus with no token" ? undefined : token, ...options }, upstream),
      machine
    )
    const self = {
      ...it,
      isUp: true,
      stop: async () => {
        await it.stop()
        self.isUp = false
      },
      post: (room: string, data: string) => finish(it.publish(room, bytes(data))),
      held: () => Effect.runSync(it.rooms),
      metric: (name: string) =>
        Number(new RegExp(`^floodmesh_${name} (\\S+)`, "m").exec(Effect.runSync(it.metrics))?.[1] ?? 0)
    }
    started.push(self)
    return self
  }

  /** A client of the relay `on`. Set that to `undefined` to cut it off, and later to a relay to bring it back. */
  const client = async (on, options: BroadcastOptions = {}) => {
    const self = { on, downloaded: 0, heard: [] as Array<string>, events: [] }
    const it = await inScope(
      Effect.gen(function* () {
        const transport = dialer(
          () => (self.on?.isUp ? self.on : undefined),
          (bytes) => (self.downloaded += bytes)
        )
        const make = Broadcast.make({ closeTimeout: 0, room: "room", ...options })
        const node = yield* Effect.provideService(make, Transport, transport)
        const keep = (stream, add) => Effect.forkScoped(Stream.runForEach(stream, (it) => Effect.sync(() => add(it))))
        yield* keep(yield* node.subscribe({ ordered: true }), (message) => self.heard.push(text(message)))
        yield* keep(node.events, (event) => self.events.push({ ...event, at: time.now }))
        yield* node.awaitPeers(1)
        return { node }
      })
    )
    return Object.assign(self, it, {
      saw: (tag: string) => self.events.filter(({ _tag }) => _tag === tag),
      say: (...texts: Array<string>) =>
        finish(
          Effect.zipRight(
            Effect.forEach(texts, (text) => it.node.publish(bytes(text))),
            it.node.flush
          )
        )
    })
  }

  return { time, run, finish, logs, between, seats, relay, client }
}
