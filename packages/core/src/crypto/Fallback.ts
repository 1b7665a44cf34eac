import type { Eventually } from "../base/Eventually.js"
import type * as Curve from "./Curve.js"

let loaded: typeof Curve | undefined

/** Calls `use` with the JavaScript implementation of Curve25519, which is imported the first time that it is needed. */
export const withFallback = <A>(use: (curve: typeof Curve) => A): Eventually<A> =>
  loaded
    ? use(loaded)
    : import("./Curve.js").then((curve) => {
        loaded = curve
        return use(curve)
      })
