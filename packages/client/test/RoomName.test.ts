import { expect, it } from "vitest"
import { generateSecret, relayRoomName } from "../dist/node/index.js"
import { enter, scoped, startRelay } from "./Rooms.js"

it("relayRoomName gives the name by which the relay knows a room", async () => {
  const { relay, url } = await startRelay()
  const secret = generateSecret()
  await enter(url, { secret }).ready
  expect(await scoped(relay.rooms)).toEqual([await relayRoomName("lobby", secret)])
  expect(await relayRoomName("lobby", undefined)).toBe("lobby")
})

it.each([
  ["room", "~lobby", "secret"],
  ["secret", "lobby", ""]
])("relayRoomName refuses a bad %s", async (option, room, secret) => {
  await expect(relayRoomName(room, secret)).rejects.toMatchObject({ code: "InvalidOption", option })
})
