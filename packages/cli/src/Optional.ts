import * as Effect from "effect/Effect"
import { Failure } from "./Failure.js"

/** Loads a package that is optional because it brings native modules. `feature` is what the user has asked for. */
export const loadOptional = <A>(feature: string, name: string, load: () => Promise<A>): Effect.Effect<A, Failure> =>
  Effect.tryPromise({
    try: load,
    catch: (error) => {
      const { code, message } = Object(error)
      return new Failure({
        message:
          code === "ERR_MODULE_NOT_FOUND" && message.includes(`'${name}'`)
            ? `${feature} needs the package ${name}; install it beside @floodmesh/cli, as with "npm install ${name}".`
            : `Cannot load ${name}: ${String(message).split("\n")[0]}.`
      })
    }
  })
