/**
 * Throw this from the `login` option when no later try will work, as after the user has signed out. The room then
 * fails, with the message as its reason. After any other error the room tries again.
 */
export class LoginRefused extends Error {
  /** Always `LoginRefused`. */
  override readonly name: string = "LoginRefused"
  /** @internal Core knows the error by this. */
  readonly _tag: string = "LoginRefused"

  constructor(message = "the app has no login") {
    super(message)
  }
}
