import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"

/**
 * Builds `layer` once for each value of the service `tag` that it is given.
 *
 * Effect builds a layer once per program, whatever it is given, so one that is used over two transports would serve
 * both from the first. `Layer.fresh` alone would build it twice over one. So this is a fresh layer, which looks up a
 * memoised one for its service in the memo map of the build around it.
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
  // `suspend` runs before `fresh` has put its own memo map in the context, which no effect inside it does.
  return Layer.fresh(
    Layer.suspend(() => {
      const fiber = Option.getOrUndefined(Fiber.getCurrentFiber())
      return within(fiber && Context.get(fiber.currentContext, Layer.CurrentMemoMap))
    })
  )
}
