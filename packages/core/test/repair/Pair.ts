/** Two real members and a relay, in virtual time. */
import { field } from "../Field.js"

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const upTo = (count) => [...Array(count).keys()]
export const indexes = (messages) => messages.map(({ index }) => index)

/** a - R - b. Hours pass quickly with few pings. */
export const room = async (options = {}, conditions = { delay: 10 }) => {
  const f = await field()
  const [a, b, R] = [await f.member("a", options), await f.member("b", options), await f.relay("R", options)]
  const link = (pair) => f.link(pair, conditions)
  await Promise.all([link("aR"), link("bR")])
  await f.time.run(3000)
  return {
    ...f,
    a,
    b,
    R,
    link,
    silence: (pair) => f.act(f.network.silence(...pair)),
    heal: () => f.act(f.network.heal),
    /** The member's machine sleeps while `meanwhile` runs, and its sockets die. */
    async sleep(member, name, meanwhile) {
      member.suspend()
      await this.silence([name, "R"])
      await meanwhile()
      member.wake()
      await this.heal()
    }
  }
}
export const QUIET = { linkTimeout: 20 * MINUTE }
