import type * as Effect from "effect/Effect"
import type { Pass } from "../wire/Proto.js"
import type { Counterpart } from "./Remote.js"
import type { Link, LinkEnd } from "./Transport.js"

/** A neighbour that has proven its id, and the means to exchange logins with it. */
export interface Entrant {
  readonly remote: Counterpart
  readonly link: Link
  /**
   * Sends the neighbour a login message (a pass). Before the link is open, it goes out with the frame that accepts it.
   */
  readonly say: (pass: Pass) => void
  /**
   * Waits for the neighbour's next login message. The first comes with the frame in which the neighbour accepts the
   * link, and is empty if that frame carried none.
   */
  readonly nextPass: Effect.Effect<Pass, LinkEnd>
  /** Lets the gate hear whether the neighbour accepts the link. */
  readonly onVerdict: (listener: VerdictListener) => void
}

export interface VerdictListener {
  readonly accepted: () => void
  /** Returns the end to report, which may differ from the neighbour's in whether it is permanent. */
  readonly refused: (end: LinkEnd) => LinkEnd
}

/**
 * Decides whether to let a neighbour in, at the end of the handshake. To refuse, the effect fails. To accept, it
 * returns a second effect, which runs while the link is open and closes the link if it fails.
 */
export type Gate = (entrant: Entrant) => Effect.Effect<Effect.Effect<void, LinkEnd>, LinkEnd>
