/** A refused message, where the author, the relay and the reader are not all of one version. */
import { describe, it } from "vitest"
import { current, extras } from "./Pairings.js"

describe.each(extras)("with $name", ({ released }) => {
  it.concurrent.for([
    ["reader", current, current, released],
    ["author", released, current, current],
    ["relay", current, released, current]
  ])(
    "as the %s, a refused message is a Gap, and holds up no later one",
    async ([, ofAuthor, ofRelay, ofReader], test) => {
      const relay = await ofRelay.strictRelay()
      const [author, reader] = [ofAuthor, ofReader].map(({ join }) => join(`${relay.url}/room`))
      test.onTestFinished(() => Promise.all([author.close(), reader.close()]).then(relay.close))
      const [heard, ofTheAuthor, ofTheReader] = [[], [], []]
      reader.onMessage(({ data }) => heard.push(`${Buffer.from(data)}`))
      author.onEvent((event) => event._tag === "Dropped" && ofTheAuthor.push(event))
      reader.onEvent((event) => event._tag !== "LinkUp" && ofTheReader.push(event))
      await Promise.all([author.ready, reader.ready])
      for (const line of ["first", "bad", "last"]) {
        await author.publish(line, { topic: "chat" })
        await author.flush()
      }
      await test.expect.poll(() => heard, { timeout: 10_000 }).toEqual(["first", "last"])
      test
        .expect([ofTheAuthor, ofTheReader])
        .toMatchObject([[{ reason: "refused" }], [{ _tag: "Gap", first: 1, last: 1 }]])
    }
  )
})
