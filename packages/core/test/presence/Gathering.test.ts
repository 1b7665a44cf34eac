import { expect, it, onTestFinished, vi } from "vitest"
import { NativeSession } from "../../src/link/NativeSession.js"
import { delays, field, stateDelays, worst } from "../Field.js"

it("a relay lets several members' moves share a write, holds none for over a frame, and holds no message", async () => {
  const { member, relay, link, repeat, time } = await field()
  const [watcher, speaker] = [await member("w"), await member("s"), await relay("R")]
  const { news } = await watcher.presence()
  const movers = []
  for (const name of "abcdefghij") movers.push(await (await member(name)).presence())
  for (const name of "wsabcdefghij") await link([name, "R"])
  await time.run(1000)
  await Promise.all([movers[0].move(), time.run(100)])
  expect(stateDelays(news)).toEqual([0])

  const write = vi.spyOn(NativeSession.prototype, "write")
  onTestFinished(() => write.mockRestore())
  await repeat(200, 5, (i) => [movers[i % 10].move(), i % 50 === 1 && speaker.say()])
  await time.run(100)
  expect(stateDelays(news)).toHaveLength(201)
  expect(worst(stateDelays(news))).toBeLessThanOrEqual(16)
  expect(write.mock.contexts.filter(({ remote }) => remote.id === watcher.id).length).toBeLessThan(75)
  expect(delays(watcher.messages)).toEqual([0, 0, 0, 0])
})
