/** What a node relies on from a transport, as cases that any test runner can run. */
import * as Chunk from "effect/Chunk"
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { Broadcast, type BroadcastService } from "../broadcast/Broadcast.js"
import { randomBytes } from "../crypto/Platform.js"
import { type Link, type LinkEnd, type LinkListener, Transport, type TransportService } from "../link/Transport.js"
import { resolve } from "../node/Options.js"
import { toHex } from "../wire/Bytes.js"

const ROOM = "conformance"
/** The timeout for each step of a case. A transport that works never takes this long. */
const PATIENCE = "20 seconds"
/** How much to send when trying to fill a link. It is more than the buffers of a loopback socket hold. */
const FLOOD_BYTES = 32 * 2 ** 20

const defaults = Effect.orDie(resolve({}))

class Nonconformance extends Data.TaggedError("Nonconformance")<{ readonly message: string }> {}

/** One requirement that a transport must meet, as a test case. */
export interface ConformanceCase<E = never> {
  /** The requirement in words, suitable as a test's title. */
  readonly name: string
  /**
   * Runs the case. If the transport does not meet the requirement, it fails with a message that says what went wrong.
   */
  readonly run: Effect.Effect<void, E | Error>
}

/** One of the two transports under test, with the scope that it is opened in. */
interface Side {
  readonly transport: TransportService
  readonly scope: Scope.CloseableScope
}

type Check = Effect.Effect<void, Nonconformance, Scope.Scope>

const ensure = (holds: boolean, message: string): Check => (holds ? Effect.void : new Nonconformance({ message }))

const within = <A, E>(effect: Effect.Effect<A, E>, what: string): Effect.Effect<A, E | Nonconformance> =>
  Effect.timeoutFail(effect, {
    duration: PATIENCE,
    onTimeout: () => new Nonconformance({ message: `Waited ${PATIENCE} for ${what}.` })
  })

/**
 * Test data in which each byte depends on its position and on `seed`, so that shifted or swapped frames are detected.
 */
const pattern = (length: number, seed: number): Uint8Array => {
  const bytes = new Uint8Array(length)
  for (let i = 0; i < length; i++) bytes[i] = (seed >>> (8 * (i % 4))) + i + (i >>> 8)
  return bytes
}

const series = (count: number): Array<Uint8Array> => Array.from({ length: count }, (_, i) => pattern(1 + (i % 300), i))

const same = (got: ReadonlyArray<Uint8Array>, sent: ReadonlyArray<Uint8Array>): Check => {
  const differs = (bytes: Uint8Array, at: number): boolean => {
    const other = got[at]
    return other?.length !== bytes.length || bytes.some((byte, i) => byte !== other[i])
  }
  const at = sent.findIndex(differs)
  return Effect.zipRight(
    ensure(got.length === sent.length, `${sent.length} were sent and ${got.length} arrived.`),
    ensure(at < 0, `Number ${at} to arrive is not number ${at} that was sent.`)
  )
}

/** Takes the place of a node, and records what happens on the first link that a transport attaches. */
class FakeNode implements LinkListener {
  readonly frames: Array<Uint8Array> = []
  link: Link | undefined
  ended = false
  full = false
  private released = false
  private readonly changed = Effect.unsafeMakeLatch()

  readonly attach = (link: Link): LinkListener => {
    if (this.link !== undefined) return new FakeNode().attach(link)
    this.link = link
    this.changed.unsafeOpen()
    return this
  }

  readonly frame = (frame: Uint8Array): void => {
    if (!this.ended) this.frames.push(frame)
    this.changed.unsafeOpen()
  }

  readonly malformed = (): void => {}

  readonly drained = (): void => {
    this.full = false
    this.changed.unsafeOpen()
  }

  readonly closed = (end: LinkEnd): void => {
    this.ended = true
    this.changed.unsafeOpen()
    queueMicrotask(() => this.close(end))
  }

  close(end: LinkEnd): void {
    if (!this.released) this.link?.close(end)
    this.released = true
  }

  send(frames: ReadonlyArray<Uint8Array>): void {
    for (const frame of frames) if (this.link?.send(frame.slice()) === false) this.full = true
  }

  until(holds: () => boolean, what: string): Check {
    const step = Effect.suspend(() => {
      this.changed.unsafeClose()
      return holds() ? Effect.void : this.changed.await
    })
    return Effect.asVoid(within(Effect.repeat(step, { until: holds }), what))
  }

  receives(sent: ReadonlyArray<Uint8Array>): Check {
    const arrival = this.until(() => this.ended || this.frames.length >= sent.length, `${sent.length} frames`)
    return Effect.flatMap(arrival, () => same(this.frames, sent))
  }
}

const fakeNodes = Effect.fnUntraced(function* (first: Side, second: Side) {
  const { maxFrameBytes } = yield* defaults
  const [a, b] = [new FakeNode(), new FakeNode()]
  const open = ({ transport, scope }: Side, { attach }: FakeNode): Effect.Effect<void> =>
    Scope.extend(
      transport.open({ room: ROOM, inbox: toHex(randomBytes(8)), maxFrameBytes, attach, dialFailed: () => {} }),
      scope
    )
  yield* open(second, b)
  yield* open(first, a)
  for (const end of [a, b]) yield* end.until(() => end.link !== undefined, "a link")
  // A transport may call the node's `attach` callback from a fiber of the transport's own. Yield, so that the transport
  // can store the listener that `attach` returned before we use the link.
  yield* Effect.yieldNow()
  for (const end of [a, b]) end.link?.opened?.()
  return [a, b] as const
})

const start = ({ transport, scope }: Side, room: string): Effect.Effect<BroadcastService> =>
  Broadcast.make({ room }).pipe(Effect.provideService(Transport, transport), Scope.extend(scope), Effect.orDie)

const linked = Effect.fnUntraced(function* (first: Side, second: Side) {
  const b = yield* start(second, ROOM)
  const a = yield* start(first, ROOM)
  for (const node of [a, b]) yield* within(Effect.orDie(node.awaitPeers(1)), "the nodes to become peers")
  return [a, b] as const
})

const exchange = Effect.fnUntraced(function* (first: Side, second: Side, sent: ReadonlyArray<Uint8Array>) {
  const [a, b] = yield* linked(first, second)
  const carry = Effect.fnUntraced(function* (from: BroadcastService, to: BroadcastService) {
    const messages = yield* to.subscribe()
    yield* within(Effect.orDie(Effect.forEach(sent, (data) => from.publish(data))), "publish to return")
    const got = yield* within(Stream.runCollect(Stream.take(messages, sent.length)), `${sent.length} messages`)
    yield* same(Chunk.toArray(Chunk.map(got, (message) => message.data)), sent)
  })
  yield* Effect.all([carry(a, b), carry(b, a)], { concurrency: 2 })
})

type Case = (first: Side, second: Side) => Check

const bothWays =
  (frames: (maxFrameBytes: number) => ReadonlyArray<Uint8Array>): Case =>
  (first, second) =>
    Effect.gen(function* () {
      const sent = frames((yield* defaults).maxFrameBytes)
      const ends = yield* fakeNodes(first, second)
      for (const end of ends) end.send(sent)
      for (const end of ends) yield* end.receives(sent)
    })

const closing = (closer: 0 | 1, sent: number): Case =>
  Effect.fnUntraced(function* (first, second) {
    const [a, b] = yield* fakeNodes(first, second)
    const [near, far] = closer === 0 ? [a, b] : [b, a]
    near.send(series(sent))
    near.close({ reason: "the case is over", permanent: true })
    yield* far.until(() => far.ended, "closed to be called at the other end")
    yield* same(far.frames, series(sent))
  })

const leaving = (leaver: 0 | 1): Case =>
  Effect.fnUntraced(function* (first, second) {
    const [a, b] = yield* linked(first, second)
    const [{ scope }, near, far] = leaver === 0 ? [first, a, b] : [second, b, a]
    const messages = yield* far.subscribe()
    yield* Effect.orDie(near.publish(pattern(8, 0)))
    yield* Scope.close(scope, Exit.void)
    yield* within(Stream.runHead(messages), "the last message")
    yield* within(Stream.runHead(Stream.filter(far.peers.changes, (peers) => peers.length === 0)), "the peer to go")
  })

/**
 * The cases about closing a link. They do not apply to a broker's channel (a bus), which stays open when another node
 * leaves.
 */
const CLOSING: Readonly<Record<string, Case>> = {
  "a close by the first is seen by the second": closing(0, 0),
  "a close by the second is seen by the first": closing(1, 0),
  "frames that the first sent before it closed arrive": closing(0, 500),
  "frames that the second sent before it closed arrive": closing(1, 500),
  "closing the first's scope ends its link": Effect.fnUntraced(function* (first, second) {
    const [, b] = yield* fakeNodes(first, second)
    yield* Scope.close(first.scope, Exit.void)
    yield* b.until(() => b.ended, "closed to be called at the other end")
  })
}

const CASES: Readonly<Record<string, Case>> = {
  "frames arrive whole and in order, both ways": bothWays(() => series(1000)),
  "the largest frame arrives, both ways": bothWays((maxFrameBytes) => [pattern(maxFrameBytes, 1)]),
  "a link that says it is full says when it has drained, and loses nothing": Effect.fnUntraced(
    function* (first, second) {
      const [a, b] = yield* fakeNodes(first, second)
      const frame = pattern(2 ** 16, 2)
      const sent: Array<Uint8Array> = []
      for (; !a.full && sent.length * frame.length < FLOOD_BYTES; sent.push(frame)) a.send([frame])
      yield* a.until(() => !a.full, "drained to be called")
      a.send([frame])
      yield* b.receives([...sent, frame])
    }
  ),
  "nodes exchange a burst, once and in order": (first, second) => exchange(first, second, series(10_000)),
  "nodes exchange the largest message": (first, second) =>
    Effect.flatMap(defaults, ({ maxMessageBytes }) => exchange(first, second, [pattern(maxMessageBytes, 3)])),
  "the first node's last message arrives, and then it is gone": leaving(0),
  "the second node's last message arrives, and then it is gone": leaving(1),
  "nodes in different rooms share nothing": Effect.fnUntraced(function* (first, second) {
    const nodes = [yield* start(second, ROOM), yield* start(first, `${ROOM}-other`)]
    // Wait for an event from either node, but with a timeout. Some transports do not even try to link nodes of
    // different rooms, and then no event comes.
    const events = Stream.mergeAll(
      nodes.map((node) => node.events),
      { concurrency: 2 }
    )
    yield* Effect.timeoutOption(Stream.runHead(events), "250 millis")
    for (const node of nodes) yield* ensure((yield* node.peers).length === 0, "Nodes of two rooms became peers.")
  })
}

/**
 * The test cases that every transport must pass. `pair` runs once for each case, and must return two transports that
 * link to each other. If only one of them dials, it must be the first. The cases run in real time, even under a
 * `TestClock`. Set `bus` for a transport over a message broker, to leave out the cases about closing a link.
 */
export const transportConformance = <E, E1, E2>(
  pair: Effect.Effect<readonly [Layer.Layer<Transport, E1>, Layer.Layer<Transport, E2>], E, Scope.Scope>,
  { bus = false }: { readonly bus?: boolean } = {}
): ReadonlyArray<ConformanceCase<E | E1 | E2>> => {
  const side = Effect.fnUntraced(function* (layer: Layer.Layer<Transport, E1 | E2>) {
    const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
    return { scope, transport: Context.get(yield* Layer.buildWithScope(layer, scope), Transport) }
  })
  return Object.entries(bus ? CASES : { ...CASES, ...CLOSING }).map(([name, check]) => ({
    name,
    run: Effect.gen(function* () {
      const [first, second] = yield* pair
      const listener = yield* side(second)
      yield* check(yield* side(first), listener)
    }).pipe(Effect.scoped, Effect.withClock(Clock.make()))
  }))
}
