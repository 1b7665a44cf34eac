import type { Eventually } from "../base/Eventually.js"
import type * as Curve from "./Curve.js"

let loaded: typeof Curve | undefined

/** Runs `use` with the curves in JavaScript, which a page fetches the first time. */
export const withFallback = <A>(use: (curve: typeof Curve) => A): Eventually<A> =>
  loaded
    ? use(loaded)
    : import("./Curve.js").then((curve) => {
        loaded = curve
        return use(curve)
      })
