import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"

/**
 * Builds `layer` once for each instance of the service `tag` that is provided to it.
 *
 * Effect normally builds a layer once per program. If the same layer were provided with two different transports, both
 * uses would share one build, on the first transport. `Layer.fresh` avoids that, but builds the layer twice even for
 * the same transport. So we keep one copy of the layer for each instance of the service, and let the enclosing build
 * memoise those copies.
 */
export const layerPer = <I, S extends object, A, E, R>(
  tag: Context.Tag<I, S>,
  layer: Layer.Layer<A, E, R>
): Layer.Layer<A, E, R | I> => {
  const layers = new WeakMap<S, Layer.Layer<A, E, R>>()
  const within = (memoMap: Layer.MemoMap | undefined): Layer.Layer<A, E, R | I> =>
    Layer.scopedContext(
      Effect.gen(function* () {
        const service = yield* tag
        const own = layers.get(service) ?? Layer.scopedContext(Layer.build(layer))
        layers.set(service, own)
        return yield* Layer.buildWithMemoMap(own, memoMap ?? (yield* Layer.makeMemoMap), yield* Effect.scope)
      })
    )
  // We need the memo map (Effect's cache of built layers) of the enclosing build, but `Layer.fresh` swaps in a new one.
  // So read it in the callback of `suspend`, which runs before the swap. An effect inside the layer would run too late.
  return Layer.fresh(
    Layer.suspend(() => {
      const fiber = Option.getOrUndefined(Fiber.getCurrentFiber())
      return within(fiber && Context.get(fiber.currentContext, Layer.CurrentMemoMap))
    })
  )
}
