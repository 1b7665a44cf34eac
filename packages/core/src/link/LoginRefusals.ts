/**
 * Which refusals of a login are final, and which are temporary. The relay and the client both follow this file.
 *
 * A refusal is final only if trying again cannot help, so that a temporary fault locks nobody out. The relay judges
 * only the login that it was sent. The client knows where that login came from, and so whether its next attempt can
 * send a different login.
 */
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"
import type { LinkEnd } from "./Transport.js"

/**
 * The reasons for which a login is refused. Do not reword them: clients recognise a refusal by its text, and relays
 * that are already released send these texts.
 */
export const LOGIN_REFUSALS = {
  /** The client sent no login, and the app's `authorize` callback returned `false`. */
  missing: { reason: "this room needs a login", permanent: true },
  /** The client sent a login, and the app's `authorize` callback returned `false` for it. */
  refused: { reason: "the login was refused", permanent: true },
  kicked: { reason: "the user was kicked from the room", permanent: true },
  notSpectator: { reason: "the login may not join as a spectator; it needs spectate: true", permanent: true },
  otherUser: { reason: "the login is another user's; start a new node for it", permanent: true },
  tooLong: { reason: `the login is over ${MAX_LOGIN_BYTES} bytes`, permanent: true },
  /** This refusal is not permanent, because the app may renew the login before the client's next attempt. */
  expired: { reason: "the login has expired" },
  /** `authorize` threw or took too long, as it does while the app's database or its login provider is down. */
  unchecked: { reason: "authorize failed; try again" },
  tooManyFailures: { reason: "too many logins from this address have failed; try again" },
  /** The app's `login` function threw, took too long, or has no login to give at the moment. */
  unavailable: { reason: "login failed; trying again" }
} as const satisfies Record<string, LinkEnd>

/**
 * The refusal for when the app's `authorize` callback returns access rights that break a limit. It is permanent,
 * because a retry would get the same result.
 */
export const unusableAccess = (fault: string): LinkEnd => ({
  reason: `authorize gave access that cannot be used: ${fault}`,
  permanent: true
})

/**
 * A client stops retrying once the same login has been refused as expired for this many milliseconds. If an app may
 * need longer to renew its login, its `login` function should throw in the meantime, because the client always retries
 * after a throw.
 */
const EXPIRED_PATIENCE = 600_000

/** What a client knows about the login that it sent to the relay. */
export interface Shown {
  /** The `login` option is a fixed string and not a function, so every attempt sends the same login. */
  readonly isFixed: boolean
  /** The app's `login` function returned `null` because it has no login yet, so the client tried to join as a guest. */
  readonly isPending: boolean
  /** For how many milliseconds this same login has been refused as expired. */
  readonly expiredFor: number
}

export const isRefusal = (kind: keyof typeof LOGIN_REFUSALS, { reason }: LinkEnd): boolean =>
  reason.endsWith(LOGIN_REFUSALS[kind].reason)

/**
 * Decides on the client whether a relay's refusal is permanent. The client can overrule the relay, because it knows
 * whether its next attempt may send a different login.
 */
export const reconsidered = (end: LinkEnd, { isFixed, isPending, expiredFor }: Shown): LinkEnd => {
  if (isRefusal("missing", end) && isPending) return { ...end, permanent: false }
  if (isRefusal("expired", end) && (isFixed || expiredFor >= EXPIRED_PATIENCE)) return { ...end, permanent: true }
  return end
}
