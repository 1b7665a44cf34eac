import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import { Seen } from "../router/seen/Seen.js"

/**
 * A node's cache of the messages that it has already seen, used to drop duplicates. It is emptied when its scope
 * closes.
 *
 * The value in the `Ref` is mutated in place, since an insertion into an immutable map is three times as slow. That is
 * safe because only the node's main loop uses the cache. The loop never runs concurrently with itself, and has stopped
 * before the cache is emptied.
 */
export class SeenCache extends Context.Tag("@floodmesh/core/SeenCache")<SeenCache, Ref.Ref<Seen>>() {
  static layer(maxAge: number, maxSize: number): Layer.Layer<SeenCache> {
    const empty = (): Seen => new Seen(maxAge, maxSize)
    return Layer.scoped(
      SeenCache,
      Effect.acquireRelease(
        Effect.suspend(() => Ref.make(empty())),
        (ref) => Ref.set(ref, empty())
      )
    )
  }
}
