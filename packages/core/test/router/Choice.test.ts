import { expect, it } from "vitest"
import { choose } from "../../src/router/spread/Choice.js"

const CARGOES = ["own", "kept", "fetched", "passing", "routed", "record"]

// Each row names the facts that are true, and then what happens to each cargo, in the order above.
it.each([
  ["", "send send skip send send send"],
  ["isSource", "skip skip skip skip skip skip"],
  ["isSource isLegacy", "skip skip skip skip skip skip"],
  ["isSource isOnBus", "skip skip skip skip skip skip"],
  ["isStandby", "skip skip skip skip skip send"],
  ["isLegacy", "send send send send send send"],
  ["hasDeclined", "announce announce skip hold send hold"],
  ["isPaused", "skip send skip send send send"],
  ["isPaused hasDeclined", "skip announce skip hold send hold"],
  ["isRelay", "send send skip send send send"],
  ["isRelay relayCarries", "send announce skip skip send skip"],
  ["isRelay relayCarries hasDeclined", "announce announce skip skip send skip"],
  ["isRelay isBulk", "send send skip send send send"],
  ["relayCarries", "send send skip send send send"],
  ["isBulk", "send send skip send send send"],
  ["relayCarries isBulk", "send announce skip send send send"],
  ["isOnBus", "send-to-bus send-to-bus skip send-to-bus send send-to-bus"],
  ["isOnBus hasDeclined", "send-to-bus send-to-bus skip send-to-bus send send-to-bus"],
  ["isWithdrawal", "announce announce skip announce send announce"],
  ["isWithdrawal isOnBus", "announce announce skip announce send announce"],
  ["isWithdrawal readsWithdrawals", "send send skip send send send"],
  ["isWithdrawal readsWithdrawals isOnBus", "send send skip send send send"],
  ["isOnBus isStandby", "skip skip skip skip skip send-to-bus"]
])("on a link where [%s] holds, each kind of packet gets: %s", (facts, choices) => {
  const link = Object.fromEntries(facts.split(" ").map((name) => [name, true]))
  expect(CARGOES.map((cargo) => choose({ ...link, cargo })).join(" ")).toBe(choices)
})
