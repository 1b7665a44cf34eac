import type * as Effect from "effect/Effect"
import type { Pass } from "../wire/Proto.js"
import type { Counterpart } from "./Remote.js"
import type { Link, LinkEnd } from "./Transport.js"

/**
 * A neighbour that has proven its id and is waiting to be let in, with functions to exchange login messages with it.
 */
export interface Entrant {
  readonly remote: Counterpart
  readonly link: Link
  /**
   * Sends the neighbour a login message. If this side has not yet accepted the link, the message waits and goes out in
   * the frame that accepts the link.
   */
  readonly say: (pass: Pass) => void
  /**
   * Waits for the neighbour's next login message. The first comes with the frame in which the neighbour accepts the
   * link, and is empty if that frame carried none.
   */
  readonly nextPass: Effect.Effect<Pass, LinkEnd>
  /** Registers a listener that is told whether the neighbour accepts or refuses the link. */
  readonly onVerdict: (listener: VerdictListener) => void
  /**
   * Names what this side is waiting for, or `undefined` once it has it. If the link ends meanwhile, the reason that the
   * node reports includes this, since a timeout or a closed socket alone does not tell the app what was slow.
   */
  readonly waitsFor: (what: string | undefined) => void
}

export interface VerdictListener {
  readonly accepted: () => void
  /**
   * Called when the neighbour refuses the link, with its reason. Returns the refusal that this node should report:
   * either `end` itself, or a copy with `permanent` changed.
   */
  readonly refused: (end: LinkEnd) => LinkEnd
}

/**
 * Decides whether to let a neighbour in, at the end of the handshake. To refuse, the effect fails. To accept, it
 * returns a second effect, which runs while the link is open and closes the link if it fails.
 */
export type Gate = (entrant: Entrant) => Effect.Effect<Effect.Effect<void, LinkEnd>, LinkEnd>
