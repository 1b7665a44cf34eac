import { Broadcast, ChannelsLive, type PeerId, PresenceLive } from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { MAX_FEEDS, oneWay } from "./Exchange.js"
import { type Feed, FeedError, type FeedKey, invalid, type WritableFeed } from "./Feed.js"
import { Folder } from "./Folder.js"
import { load } from "./Hypercore.js"
import { replicate } from "./Replication.js"

/** Where feeds are kept, and with whom they are shared. A rule is asked once per feed and channel. */
export interface FeedsOptions {
  /** A corestore, made if it is missing. It holds the secret keys of this node's own feeds. */
  readonly folder: string
  /** Whether to tell a peer of a feed, and serve it. Default: yes, for the feeds of others too. */
  readonly introduce?: ((feed: FeedKey, peer: PeerId) => boolean | Effect.Effect<boolean>) | undefined
  /** Whether to download a feed from a peer that introduces it. Default: yes. */
  readonly accept?: ((feed: FeedKey, peer: PeerId) => boolean | Effect.Effect<boolean>) | undefined
  /** No feed is added once the folder holds this many. Default: 1024. */
  readonly maxFeeds?: number | undefined
}

/** The feeds that this node holds. */
export interface FeedsService {
  /** This node's own feed of that name. The same name and folder give the same feed. */
  readonly create: (name: string) => Effect.Effect<WritableFeed, FeedError>
  /** A feed by its key. One that is new is held from now on, and is empty until a peer introduces it. */
  readonly get: (key: FeedKey) => Effect.Effect<Feed, FeedError>
  /** Those held now, then each new one. */
  readonly all: Stream.Stream<Feed>
}

const ask =
  (rule: FeedsOptions["accept"] = () => true) =>
  (feed: FeedKey, peer: PeerId): Effect.Effect<boolean> =>
    Effect.suspend(() => {
      const answer = rule(feed, peer)
      return Effect.isEffect(answer) ? answer : Effect.succeed(answer)
    }).pipe(
      // A promise is truthy, and must not pass for a yes.
      Effect.map((answer) => answer === true),
      Effect.catchAllCause((cause) => Effect.as(Effect.logWarning("A feed rule failed, which means no.", cause), false))
    )

/** Append-only logs that the members of a private room replicate. */
export class Feeds extends Context.Tag("@floodmesh/feeds/Feeds")<Feeds, FeedsService>() {
  /** Opens the folder, and replicates for as long as the scope. */
  static make(options: FeedsOptions): Effect.Effect<FeedsService, FeedError, Broadcast | Scope.Scope> {
    return Effect.gen(function* () {
      const { folder: path, maxFeeds = 1024 } = options
      const { id, isPrivate } = yield* Broadcast
      if (!isPrivate) {
        const message = "Feeds replicate only in a private room; give Broadcast a secret."
        return yield* new FeedError({ reason: "not-private", message })
      }
      if (typeof path !== "string" || path === "") return yield* invalid("folder", "a path")
      if (!Number.isInteger(maxFeeds) || maxFeeds < 1 || maxFeeds > MAX_FEEDS) {
        return yield* invalid("maxFeeds", `a whole number from 1 to ${MAX_FEEDS}`)
      }
      const library = yield* load
      const folder = yield* Folder.open(library, path, maxFeeds, oneWay)
      const context = { library, folder, introduce: ask(options.introduce), accept: ask(options.accept) }
      yield* Effect.provide(replicate(id, context), yield* Layer.build(Layer.merge(ChannelsLive, PresenceLive)))
      return {
        create: (name) => folder.create(name),
        get: (key) => Effect.map(folder.get(key), ({ feed }) => feed),
        all: Stream.map(folder.all, ({ feed }) => feed)
      }
    })
  }

  /** `make` as a layer. */
  static layer(options: FeedsOptions): Layer.Layer<Feeds, FeedError, Broadcast> {
    return Broadcast.perNode(Layer.scoped(Feeds, Feeds.make(options)))
  }
}
