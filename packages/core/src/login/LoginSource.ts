/** Gets login tokens from the app's `login` option, and tracks failures and refusals to decide whether to retry. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Predicate from "effect/Predicate"
import * as Redacted from "effect/Redacted"
import { ask } from "../base/Answer.js"
import { printable } from "../base/Errors.js"
import { isRefusal, LOGIN_REFUSALS, reconsidered } from "../link/LoginRefusals.js"
import type { LinkEnd } from "../link/Transport.js"
import type { Linking, Running, TakingTurns } from "../node/Node.js"
import { utf8 } from "../wire/Bytes.js"
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"
import { LoginCalls } from "./LoginCalls.js"

/**
 * A login as the app gave it. `undefined` means a guest. `null` means that the app has no signed-in user at the moment.
 */
type Given = string | null | undefined

const isGiven = (answer: unknown): answer is Given => typeof answer === "string" || Predicate.isNullable(answer)

export class LoginSource {
  /** How many times in a row the app's login function has failed. Only the first failure is logged. */
  private failures = 0
  private hasHadLogin = false
  /** The login that relays have been refusing as expired, and the time of the first such refusal. */
  private expired: { readonly login: Given; readonly since: number } | undefined

  /** Gives what the `login` option holds, or what it answers if it is a function or an Effect. */
  private readonly asked: Effect.Effect<unknown, unknown>

  constructor(private readonly node: Running & Linking & TakingTurns) {
    const { login } = node.settings
    const asked = ask(() =>
      typeof login === "function" && !Effect.isEffect(login) ? login({ room: node.links.room }) : login
    )
    this.asked =
      typeof login === "function" || Effect.isEffect(login) ? this.timed(new LoginCalls(node, asked).answer) : asked
  }

  /** Asks the app for a login to send to a relay. If the app throws `LoginRefused`, the node stops. */
  get next(): Effect.Effect<Given, LinkEnd> {
    return this.asked.pipe(
      Effect.map((answer): unknown => (Redacted.isRedacted(answer) ? Redacted.value(answer) : answer)),
      Effect.filterOrDieMessage(isGiven, "login must give text, or a Redacted of text."),
      Effect.timeout(this.node.settings.handshakeTimeout),
      Effect.matchCauseEffect({ onFailure: (cause) => this.failed(cause), onSuccess: (given) => this.check(given) })
    )
  }

  /**
   * Decides whether to dial again after a relay has refused `login`. Returns the refusal `end`, with its `permanent`
   * flag set if retrying cannot help.
   */
  reconsider(end: LinkEnd, login: Given): LinkEnd {
    const now = this.node.time.now()
    if (!isRefusal("expired", end)) this.expired = undefined
    else if (this.expired === undefined || this.expired.login !== login) this.expired = { login, since: now }
    const option = this.node.settings.login
    const isFixed = typeof option === "string" || Redacted.isRedacted(option)
    return reconsidered(end, { isFixed, isPending: login === null, expiredFor: now - (this.expired?.since ?? now) })
  }

  /** Called when a relay has accepted the node's login. Forgets that any login was refused as expired. */
  accepted(): void {
    this.expired = undefined
  }

  /**
   * Logs, for debugging, how long an attempt waits for the app's login function. The function's result and errors are
   * never logged, because they could contain a login.
   */
  private timed<A>(asked: Effect.Effect<A, unknown>): Effect.Effect<A, unknown> {
    const { debug, time } = this.node
    if (debug === undefined) return asked
    return Effect.suspend(() => {
      const began = time.now()
      debug("waiting for the app's login function")
      return Effect.onExit(asked, (exit) => {
        const outcome = Exit.isSuccess(exit) ? "answered" : Exit.isInterrupted(exit) ? "had not answered" : "failed"
        return Effect.sync(() =>
          debug(`the app's login function ${outcome} after ${Math.round(time.now() - began)} ms`)
        )
      })
    })
  }

  private check(login: Given): Effect.Effect<Given, LinkEnd> {
    this.failures = 0
    // If the app gave a login earlier and gives none now, its user is between two sign-ins. Fail and retry later, so
    // that a signed-in user is never downgraded to a guest.
    if (!login && this.hasHadLogin) return Effect.fail(LOGIN_REFUSALS.unavailable)
    this.hasHadLogin ||= Boolean(login)
    return utf8(login ?? "").length > MAX_LOGIN_BYTES ? Effect.fail(LOGIN_REFUSALS.tooLong) : Effect.succeed(login)
  }

  private failed(cause: Cause.Cause<unknown>): Effect.Effect<never, LinkEnd> {
    const error = Cause.squash(cause)
    // Check the error's tag instead of using `instanceof`, because the client package for apps without Effect has its
    // own `LoginRefused` class.
    if (Predicate.isTagged(error, "LoginRefused")) {
      const end = { reason: printable(String(Object(error).message)), permanent: true }
      this.node.closeLinks(end)
      this.node.links.gaveUp?.(end)
      return Effect.fail(end)
    }
    const log = this.failures++ > 0 ? Effect.void : Effect.logWarning("login failed", cause)
    return Effect.zipRight(log, Effect.fail(LOGIN_REFUSALS.unavailable))
  }
}
