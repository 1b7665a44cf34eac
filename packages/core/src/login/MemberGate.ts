/**
 * A member's side of login. It sends the app's login to the relays that it dials. In a room with logins, it accepts a
 * link to another member only if a relay has signed a grant (a proof of login) for that member.
 */
import * as Effect from "effect/Effect"
import type { Entrant, Gate } from "../link/Gate.js"
import { LOGIN_REFUSALS } from "../link/LoginRefusals.js"
import type { RelayLogins } from "../link/Remote.js"
import type { Linking, Membership, Running, TakingTurns } from "../node/Node.js"
import { LoginSource } from "./LoginSource.js"

/**
 * How many times to check again for a peer's proof of login before refusing the peer's link. A relay signs and sends
 * the proof, so it may arrive after the peer has connected.
 */
const LOOKS = 30
/** Milliseconds between two checks for whether a peer's proof of login has arrived from a relay. */
const LOOK_EVERY = 100

export const memberGate = (node: Running & Membership & Linking & TakingTurns): Gate => {
  const { grants } = node
  /**
   * The addresses of the relays that we dialled and that proved they hold the key which signs the room's logins. Only a
   * relay at one of these addresses may later change that key.
   */
  const guardians = new Set<string>()
  /**
   * Whether this node considers that it knows if the room requires logins. Until it does, it accepts no link to another
   * member. A node with the `login` option waits for a relay to tell it. A node without that option starts by assuming
   * that the room requires no logins.
   */
  let isKnown = node.settings.login === undefined

  const source = new LoginSource(node)

  const logIn = Effect.fnUntraced(function* ({ say, nextPass, onVerdict, waitsFor }: Entrant, date: number) {
    grants.setDate(date, node.time.now())
    node.debug?.("the relay asks for a login")
    waitsFor("the app's login function")
    const answered = yield* Effect.either(source.next)
    waitsFor(undefined)
    const login = yield* answered
    node.debug?.(`sent ${login ? "the login" : "no login, as a guest"}; waiting for the relay's authorize`)
    onVerdict({ accepted: () => source.accepted(), refused: (end) => source.reconsider(end, login) })
    say({ login: login ?? "" })
    // Gets the login to send when the relay asks for a renewal. If the app cannot give one just now, the effect yields
    // `undefined` instead of failing, so that the relay still gets an answer.
    const renewed = Effect.match(source.next, { onSuccess: (next) => next ?? "", onFailure: () => undefined })
    const answer = Effect.gen(function* () {
      const { date, renew } = yield* nextPass
      if (date !== undefined) grants.setDate(date, node.time.now())
      if (renew) say({ login: yield* renewed })
    })
    return Effect.forever(answer)
  })

  const meetRelay = (entrant: Entrant, { authority, required: guards, date }: RelayLogins): ReturnType<Gate> => {
    const { address } = entrant.link
    if (grants.guard !== undefined && !(guards && authority === grants.guard) && !guardians.has(address)) {
      return Effect.fail({
        reason: "this relay does not share the logins of the room's others; give all the same token"
      })
    }
    if (guards) guardians.add(address)
    grants.trust(authority, guards)
    isKnown = true
    node.wake()
    return guards ? logIn(entrant, date) : Effect.succeed(Effect.void)
  }

  const meetPeer = (entrant: Entrant, looks: number): ReturnType<Gate> =>
    Effect.suspend(() => {
      const { id, run } = entrant.remote
      const grant = grants.ofRun(id, run)
      if (grants.guard === undefined ? isKnown : grants.isLive(grant, node.time.now()))
        return Effect.succeed(Effect.void)
      if (grant?.terms.kicked) return Effect.fail(LOGIN_REFUSALS.kicked)
      if (looks > 0) return Effect.delay(meetPeer(entrant, looks - 1), LOOK_EVERY)
      return Effect.fail({ reason: "the room needs a login, and no relay has vouched for this peer" })
    })

  return (entrant) => (entrant.remote.logins ? meetRelay(entrant, entrant.remote.logins) : meetPeer(entrant, LOOKS))
}
