import { expect, it } from "vitest"
import { Graph } from "../../src/router/records/Graph.js"
import { STATE } from "../../src/router/records/Table.js"
import { fromHex, toPeerId } from "../../src/wire/Bytes.js"
import { Kind, makePacket, makeSeqno } from "../../src/wire/Packet.js"

it("the record that tells a relay from a member redraws the graph when it first comes, and not when it changes", () => {
  const run = "01".repeat(8)
  const origin = new Uint8Array(32).fill(2)
  const graph = new Graph(toPeerId(new Uint8Array(32).fill(1)), run)
  const table = graph.create(toPeerId(origin), run, 0)
  const redraws = (version: number) => {
    const { shape } = graph
    const record = { name: STATE, slot: 0, slots: 1 }
    graph.put(table, makePacket({ origin, kind: Kind.record, seqno: makeSeqno(fromHex(run), version), record }), 1)
    return graph.shape !== shape
  }
  expect([redraws(1), redraws(2)]).toEqual([true, false])
})
