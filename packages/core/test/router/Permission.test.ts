import { expect, it } from "vitest"
import { permit, permitsOwn, UNREAD } from "../../src/router/access/Permission.js"
import { Kind } from "../../src/wire/Packet.js"

const grants = {
  none: undefined,
  full: { terms: {} },
  server: { terms: { server: true } },
  chat: { terms: { limited: true, topics: ["chat"] } },
  reader: { terms: { limited: true } }
}

it.each([
  ["none", { needsGrant: false, isLive: false }, {}, "allowed"],
  ["none", {}, {}, "no-grant"],
  ["none", { isFromRelay: true }, { kind: Kind.record }, "no-grant"],
  ["full", {}, {}, "allowed"],
  ["full", { isLive: false }, {}, "access-ended"],
  ["full", { isLive: false }, { kind: Kind.direct }, "access-ended"],
  ["full", { isLive: false, isFromRelay: true }, {}, "allowed"],
  ["full", { isFromRelay: true }, { kind: Kind.record, claimsToBeRelay: true }, "not-a-relay"],
  ["server", {}, { kind: Kind.record, claimsToBeRelay: true }, "allowed"],
  ["chat", {}, {}, "depends-on-topic"],
  ["chat", {}, { topic: "chat" }, "allowed"],
  ["chat", {}, { topic: "news" }, "topic-forbidden"],
  ["chat", {}, { topic: undefined }, "topic-forbidden"],
  ["chat", {}, { kind: Kind.port, topic: "news" }, "topic-forbidden"],
  ["chat", { isFromRelay: true }, { topic: "news" }, "allowed"],
  ["chat", { isFromRelay: true, isPrivate: true }, { topic: "news" }, "topic-forbidden"],
  ["reader", {}, {}, "topic-forbidden"],
  ["reader", {}, { kind: Kind.transient }, "topic-forbidden"],
  ["reader", {}, { isWithdrawal: true }, "allowed"],
  ["none", {}, { isWithdrawal: true }, "no-grant"],
  ["reader", {}, { kind: Kind.record }, "allowed"],
  ["reader", {}, { kind: Kind.direct }, "allowed"]
])("an origin with the grant %s and %o, sending %o, gets %s", (grant, standing, sent, expected) => {
  const usual = { needsGrant: true, grant: grants[grant], isLive: true, isFromRelay: false, isPrivate: false }
  expect(permit({ ...usual, ...standing }, { kind: Kind.kept, topic: UNREAD, ...sent })).toBe(expected)
})

it("a node holds its own messages to the same rule", () => {
  const ask = (grant) => ["chat", "news"].map((topic) => permitsOwn(grants[grant], Kind.kept, topic))
  expect(["none", "chat", "reader"].map(ask)).toEqual([
    [true, true],
    [true, false],
    [false, false]
  ])
})
