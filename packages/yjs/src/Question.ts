/**
 * The request by which a member asks another whether it has certain edits. Edits are named by a snapshot: the clock that
 * each of their clients has reached, and the ranges that they delete.
 *
 *   request: 0, snapshot    a pull's request never begins with 0
 *   answer:  1 if the member has them all, and otherwise 0
 */
import * as Y from "yjs"
import { reading } from "./Faults.js"
import { contains, hasInsertions, type Replica } from "./Replica.js"

/** The most deleted ranges in one question, which keeps it well below the 1 MiB of a request. */
const MAX_RANGES = 20_000

/** Names the edits in an update. */
export const editsOf = (update: Uint8Array): Y.Snapshot => {
  const { structs, ds } = Y.decodeUpdate(update)
  return Y.createSnapshot(ds, new Map(structs.map(({ id, length }) => [id.client, id.clock + length])))
}

export const mergeEdits = (all: ReadonlyArray<Y.Snapshot>): Y.Snapshot => {
  const clocks = new Map<number, number>()
  for (const { sv } of all)
    for (const [client, clock] of sv) clocks.set(client, Math.max(clock, clocks.get(client) ?? 0))
  return Y.createSnapshot(Y.mergeDeleteSets(all.map(({ ds }) => ds)), clocks)
}

const encode = (edits: Y.Snapshot): Uint8Array => {
  const snapshot = Y.encodeSnapshot(edits)
  const question = new Uint8Array(1 + snapshot.length)
  question.set(snapshot, 1)
  return question
}

/** The questions that together ask for these edits. There is one, unless they delete in very many places. */
export function* questionsFor({ ds, sv }: Y.Snapshot): Generator<Uint8Array> {
  let part = Y.createSnapshot(Y.createDeleteSet(), sv)
  let count = 0
  for (const [client, ranges] of ds.clients) {
    for (let first = 0; first < ranges.length; first += MAX_RANGES) {
      if (count >= MAX_RANGES) {
        yield encode(part)
        part = Y.createSnapshot(Y.createDeleteSet(), new Map())
        count = 0
      }
      const some = ranges.slice(first, first + MAX_RANGES)
      part.ds.clients.set(client, some)
      count += some.length
    }
  }
  yield encode(part)
}

/** Answers a question, and gives nothing for any other request. Throws `Malformed`. */
export const answer = (replica: Replica, request: Uint8Array): Uint8Array | undefined => {
  if (request[0] !== 0) return undefined
  const edits = reading("question", () => Y.decodeSnapshot(request.subarray(1)))
  // The state vector is cheap to get, while the deletions take a walk over the whole document.
  const has =
    hasInsertions(Y.decodeStateVector(Y.encodeStateVector(replica.doc)), edits.sv) &&
    (edits.ds.clients.size === 0 || contains(replica.version.snapshot, edits))
  return Uint8Array.of(has ? 1 : 0)
}

export const isYes = (answer: Uint8Array): boolean => answer.length === 1 && answer[0] === 1
