/**
 * Hypercore's replication over one channel, in one direction: the opener gives and the other side takes.
 *
 * The giver sends the key of each feed that it introduces, and both attach only the cores that their rule allows.
 * Corestore's own `replicate` is not used, because it serves any core to whoever knows the key.
 */
import type { Channel, PeerId } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { FeedKey } from "./Feed.js"
import { type Folder, toKey } from "./Folder.js"
import type { Core, Library, Muxer, ProtocolStream } from "./Hypercore.js"

export const PROTOCOL = "floodmesh/feeds/1"
/** The ceiling of `maxFeeds`, and so the most keys that an honest peer sends. */
export const MAX_FEEDS = 65_536
const BATCH_BYTES = 64 * 1024

export interface Context {
  readonly library: Library
  readonly folder: Folder
  readonly introduce: (feed: FeedKey, peer: PeerId) => Effect.Effect<boolean>
  readonly accept: (feed: FeedKey, peer: PeerId) => Effect.Effect<boolean>
}

const giving = new WeakSet<Muxer>()
const ignore = (): void => {}

/**
 * Hypercore replicates both ways and has no option against it. Left so, a peer could get a feed by introducing it.
 * A giver therefore asks for nothing, and a taker answers nothing. These members are not documented, which is why
 * package.json holds hypercore to one minor version.
 */
export const oneWay = (core: Core): void => {
  core.on("peer-add", (peer) => {
    if (giving.has(peer.protomux)) peer.getMaxInflight = peer.getMaxHotswapInflight = () => 0
    else peer.onrequest = ignore
  })
}

const protocolStream = (library: Library, giver: boolean): Effect.Effect<ProtocolStream, never, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.sync(() => {
      // The channel has its own keep-alive, and a failure shows as `close`.
      const stream = library.Hypercore.createProtocolStream(giver, { keepAlive: false })
      stream.on("error", ignore)
      stream.noiseStream.on("error", ignore)
      return stream
    }),
    (stream) => Effect.sync(() => stream.destroy())
  )

/** Carries bytes both ways, each at its reader's pace, until either side ends. */
const carry = (stream: ProtocolStream, channel: Channel): Effect.Effect<void> => {
  // Not the stream's async iterator, which stalls in the handshake.
  const ready = Effect.unsafeMakeLatch()
  const batch: Array<Uint8Array> = []
  let bytes = 0
  stream.on("data", (data) => {
    batch.push(data)
    bytes += data.length
    if (bytes >= BATCH_BYTES) stream.pause()
    ready.unsafeOpen()
  })
  const flush = Effect.suspend(() => {
    ready.unsafeClose()
    bytes = 0
    const data = Buffer.concat(batch.splice(0))
    stream.resume()
    return channel.write(data)
  })
  const outward = Effect.forever(ready.whenOpen(flush))
  const closed = Effect.async<void>((resume) => void stream.once("close", () => resume(Effect.void)))
  const inward = Stream.runForEach(channel.read, (data) =>
    Effect.async<void>((resume) => {
      if (stream.write(Buffer.from(data.buffer, data.byteOffset, data.length))) resume(Effect.void)
      else stream.once("drain", () => resume(Effect.void))
    })
  )
  return Effect.ignoreLogged(outward.pipe(Effect.raceFirst(inward), Effect.raceFirst(closed)))
}

const keysOver = (muxer: Muxer, onmessage: (key: Buffer | null) => void): { send(key: Buffer): void } => {
  const lane = muxer.createChannel({ protocol: PROTOCOL })
  const keys = lane.addMessage({ onmessage })
  lane.open()
  return keys
}

/** Serves the feeds that are introduced to the channel's peer, until the channel ends. */
export const give = (
  { library, folder, introduce }: Context,
  channel: Channel
): Effect.Effect<void, never, Scope.Scope> =>
  Effect.gen(function* () {
    const stream = yield* protocolStream(library, true)
    const muxer = library.Hypercore.getProtocolMuxer(stream)
    giving.add(muxer)
    const keys = keysOver(muxer, ignore)
    const offers = Stream.runForEach(folder.all, ({ core, feed }) =>
      Effect.map(introduce(feed.key, channel.peer), (allowed) => {
        if (!allowed) return
        core.replicate(muxer)
        keys.send(core.key)
      })
    )
    yield* Effect.raceFirst(carry(stream, channel), offers)
  })

/** Downloads the feeds that are accepted from the channel's peer, until the channel ends. */
export const take = ({ library, folder, accept }: Context, channel: Channel): Effect.Effect<void, never, Scope.Scope> =>
  Effect.gen(function* () {
    const stream = yield* protocolStream(library, false)
    const muxer = library.Hypercore.getProtocolMuxer(stream)
    const offered = yield* Queue.dropping<FeedKey>(MAX_FEEDS)
    const attached = new Set<FeedKey>()
    keysOver(muxer, (key) => (key?.length === 32 ? void offered.unsafeOffer(toKey(key)) : stream.destroy()))
    const consider = Effect.gen(function* () {
      const key = yield* offered
      if (attached.has(key) || !(yield* accept(key, channel.peer))) return
      const { core } = yield* folder.get(key)
      attached.add(key)
      core.replicate(muxer)
    }).pipe(Effect.catchAll(({ message }) => Effect.logWarning(`A feed from ${channel.peer} is not held. ${message}`)))
    yield* Effect.raceFirst(carry(stream, channel), Effect.forever(consider))
  })
