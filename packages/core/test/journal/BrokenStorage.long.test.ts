/** These wait in real time, because a node that has stopped no longer has a clock of its own. */
import { Effect } from "effect"
import { expect, it, vi } from "vitest"
import { chatRoom, openOn } from "./Chat.js"

it.each([
  ["throws", () => JSON.parse("broken")],
  ["hangs", () => new Promise(() => {})]
])("an append fails when the node stops while the storage %s", async (_, fault) => {
  const { member, time } = await chatRoom()
  const node = await member("a", { storage: { get: fault, set: fault, delete: fault, keys: fault } })
  const { journal } = await openOn(node)
  const codes = []
  void Effect.runPromise(Effect.flip(journal.append("hi"))).then(({ code }) => codes.push(code))
  await time.run(700)
  await node.stop()
  const ended = async () => {
    await time.run(10)
    expect(codes).toEqual(["NodeStopped"])
  }
  await vi.waitFor(ended, { timeout: 60_000 })
})
