/** A room while its database is down. JOURNAL_OUTAGE_SECONDS sets for how long. */
import { expect, it } from "vitest"
import { enter } from "../../packages/client/test/Rooms.js"
import { describeWithPostgres } from "../../packages/database/test/Postgres.js"
import { prepareRelay, until } from "./JournalRelay.js"

const SECONDS = Number(process.env.JOURNAL_OUTAGE_SECONDS ?? 3)
/** The milliseconds between two messages. */
const BEAT = 50

describeWithPostgres("with Postgres stopped", (postgres) => {
  it("messages and presence keep flowing, and appends stay pending until it is back", async () => {
    const { url } = await prepareRelay()(await postgres().freshUrl())
    const [ada, bob] = [enter(url, { state: { beat: 0 } }), enter(url)]
    const [mine, theirs] = [ada.journal("chat"), bob.journal("chat")]
    const states = () => [mine, theirs].map(({ status }) => status.get().state)
    await mine.append("before")
    await until(() => expect(states()).toEqual(["current", "current"]))

    let beat = 0
    /** Ada publishes and changes her state on each beat. It gives the longest time that a message took to reach Bob. */
    const chatter = async (seconds: number, alongside = () => {}) => {
      const delays: Array<number> = []
      const stop = bob.onMessage(({ data }) => delays.push(performance.now() - Number(Buffer.from(data).toString())))
      let count = 0
      for (const end = performance.now() + seconds * 1000; performance.now() < end; count++) {
        alongside()
        await Promise.all([ada.publish(String(performance.now())), ada.setState({ beat: ++beat })])
        await new Promise((resolve) => setTimeout(resolve, BEAT))
      }
      await until(() => expect([delays.length, bob.states().at(-1)]).toEqual([count, { beat }]))
      stop()
      return Math.round(Math.max(...delays))
    }
    const before = await chatter(SECONDS / 3)

    await postgres().stop()
    const appends: Array<Promise<unknown>> = []
    let settled = 0
    const during = await chatter(SECONDS, () => {
      if (beat % 2 === 0) appends.push(mine.append(appends.length).finally(() => settled++))
    })
    await until(() => expect(states()).toEqual(["offline", "offline"]))
    const shown = ({ entries }) => entries.get().map(({ data, state, position }) => [data, state, position])
    const first = ["before", "stored", 1]
    expect(settled).toBe(0)
    expect(shown(mine)).toEqual([first, ...appends.map((_, n) => [n, "pending", undefined])])
    expect(shown(theirs)).toEqual([first])
    expect(mine.status.get().reason).toMatch(/database/)

    await postgres().start()
    expect(await Promise.all(appends)).toMatchObject(appends.map((_, n) => ({ position: n + 2 })))
    const all = [first, ...appends.map((_, n) => [n, "stored", n + 2])]
    await until(() => expect([shown(mine), shown(theirs), states()]).toEqual([all, all, ["current", "current"]]))
    console.log(`The slowest message took ${before} ms before and ${during} ms during an outage of ${SECONDS} s.`)
    // A message that waited for the database would never have come. This bound catches a relay that stalls on each try.
    expect(during).toBeLessThan(before + 1000)
  })
})
