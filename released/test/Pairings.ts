import { since } from "../Releases.mjs"
import * as current from "./Extras.js"
import { loadedIn } from "./Versions.js"

export { current }

/** Each release that has what is in `Extras.ts`. */
export const extras = await loadedIn<typeof current>(since("a179e4b"), "Extras.ts")

/** Each of those releases with the working tree, both ways round, for tests in which two sides play different parts. */
export const pairings = extras.flatMap(({ name, released }) => [
  { first: name, second: "the working tree", one: released, other: current },
  { first: "the working tree", second: name, one: current, other: released }
])
