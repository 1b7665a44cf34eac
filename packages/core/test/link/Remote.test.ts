import { expect, it } from "vitest"
import { describe, opened } from "../../src/link/Remote.js"

const logins = { required: true }

it.each([
  ["member", { dialed: true, isRelay: true, logins }, "to-relay", "checksRights"],
  ["member", { dialed: true, isRelay: true, logins: { required: false } }, "to-relay", ""],
  ["member", { isRelay: true, logins }, "direct", "isStranger"],
  ["member", { dialed: true, logins }, "direct", ""],
  ["member", {}, "direct", "isStranger"],
  ["relay", {}, "to-client", "isStranger"],
  ["relay", { dialed: true, isRelay: true, logins }, "to-client", ""],
  ["relay", { isRelay: true, hasToken: true }, "between-relays", "isTrusted checksRights"],
  ["relay", { medium: "bus-member" }, "bus-member", "isTrusted checksRights"],
  ["member", { medium: "legacy" }, "legacy", "isStranger"]
])("to a %s, a link that shows %o is %s [%s]", (self, evidence, role, flags) => {
  const remote = opened(describe({ medium: "native", ...evidence }, self === "relay"))
  const set = ["isStranger", "isTrusted", "checksRights"].filter((flag) => remote[flag])
  expect([remote.role, set.join(" ")]).toEqual([role, flags])
  expect([remote.logins !== undefined, remote.supports.control]).toEqual([role === "to-relay", role !== "legacy"])
})
