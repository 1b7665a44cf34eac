/** A `field` whose relays take logins of the form `{ user, publish, expiresAt }`, as JSON. */
import { field } from "../Field.js"

export const EPOCH = Date.UTC(2030, 0, 1)

export const authorize = ({ login }) => {
  if (login === undefined) return false
  const { serial, ...access } = JSON.parse(login)
  return access
}

export const guarded = async () => {
  const it = await field()
  let serial = 0
  /** A `login` option that gives a new login at each call, which lasts `life`. */
  const login =
    (user, { life = 60_000, ...access } = {}) =>
    () =>
      JSON.stringify({ user, serial: serial++, expiresAt: EPOCH + it.time.now + life, ...access })
  return {
    ...it,
    login,
    relay: (name, options = {}, room = "default") => it.relay(name, { authorize, ...options }, room),
    /** A member that is named like its user, and dials the relays. */
    user: async (name, relays, access = {}, options = {}) => {
      const member = await it.member(name, { login: login(name, access), ...options })
      for (const relay of relays) await it.link([name, relay])
      return member
    }
  }
}

export const usersOn = async (presence) => (await presence.online()).map(({ user }) => user).sort()
