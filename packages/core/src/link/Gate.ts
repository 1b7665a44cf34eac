import type * as Effect from "effect/Effect"
import type { Pass } from "../wire/Proto.js"
import type { Counterpart } from "./Remote.js"
import type { Link, LinkEnd } from "./Transport.js"

/** A neighbour that has proven its id, and the means to exchange logins with it. */
export interface Entrant {
  readonly remote: Counterpart
  readonly link: Link
  /** Before the link is open, the pass goes out with this side's verdict. */
  readonly say: (pass: Pass) => void
  /** The neighbour's next pass. The first is that of its verdict, which is empty if that had none. */
  readonly nextPass: Effect.Effect<Pass, LinkEnd>
}

/**
 * Decides on a native link at the end of its handshake. It fails to refuse. Otherwise it gives an effect that runs while
 * the link is open, and closes the link if it fails.
 */
export type Gate = (entrant: Entrant) => Effect.Effect<Effect.Effect<void, LinkEnd>, LinkEnd>
