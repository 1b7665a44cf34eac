/**
 * The answering side of a pull. A diff is the supplier's state vector, with its length, and then an update. It is sent
 * in pages and kept for a while, so that a pull which is cut goes on where it was. Numbers are lib0's varints.
 *
 *   request: size, 0, state vector    for the first `size` bytes of a new diff
 *            size, id, offset         for a later page
 *   answer:  id, the diff's length, page;  or nothing, if that diff is no longer kept
 */
import { toBase64 } from "lib0/buffer"
import * as Decoding from "lib0/decoding"
import * as Encoding from "lib0/encoding"
import { uint32 } from "lib0/random"
import * as Y from "yjs"
import { reading } from "./Faults.js"
import type { Replica } from "./Replica.js"
import { unref } from "./Timer.js"

export const MAX_PAGE = 2 ** 20
/** The largest diff, and the most that all kept diffs take together. */
export const MAX_DIFF = 256 * 2 ** 20
const MAX_PULLERS = 64
const KEEP_FOR = 5 * 60_000

interface Diff {
  readonly id: number
  /** The two versions that it lies between. Newcomers who come together share one diff. */
  readonly key: string
  readonly bytes: Uint8Array
}

const decodeRequest = (data: Uint8Array): { size: number; id: number; offset: number; vector: Uint8Array } =>
  reading("request", () => {
    const decoder = Decoding.createDecoder(data)
    const [size, id] = [Decoding.readVarUint(decoder), Decoding.readVarUint(decoder)]
    if (!(size > 0 && size <= MAX_PAGE)) throw new Error("the page size is out of range")
    const offset = id === 0 ? 0 : Decoding.readVarUint(decoder)
    const vector = data.subarray(decoder.pos)
    if (id === 0) Y.decodeStateVector(vector)
    return { size, id, offset, vector }
  })

export class Supplier {
  /** The diff that each member is pulling, the least recently used first. */
  private readonly kept = new Map<string, { readonly diff: Diff; readonly expiry: ReturnType<typeof setTimeout> }>()

  constructor(private readonly replica: Replica) {}

  /** Throws `Malformed`. */
  answer(peer: string, request: Uint8Array): Uint8Array {
    const { size, id, offset, vector } = decodeRequest(request)
    const diff = id === 0 ? this.diffFrom(vector) : this.kept.get(peer)?.diff
    if (diff === undefined || (id !== 0 && id !== diff.id)) return new Uint8Array()
    this.forget(peer)
    // It is kept after its last page too, which may not arrive.
    if (offset > 0 || diff.bytes.length > size) this.keep(peer, diff)
    return Encoding.encode((encoder) => {
      Encoding.writeVarUint(encoder, diff.id)
      Encoding.writeVarUint(encoder, diff.bytes.length)
      Encoding.writeUint8Array(encoder, diff.bytes.subarray(offset, offset + size))
    })
  }

  clear(): void {
    for (const peer of this.kept.keys()) this.forget(peer)
  }

  private get diffs(): Array<Diff> {
    return [...new Set([...this.kept.values()].map(({ diff }) => diff))]
  }

  private diffFrom(vector: Uint8Array): Diff {
    const { doc, version } = this.replica
    const key = version.digest + toBase64(vector)
    const write = (encoder: Encoding.Encoder): void => {
      Encoding.writeVarUint8Array(encoder, Y.encodeStateVector(doc))
      Encoding.writeUint8Array(encoder, Y.encodeStateAsUpdate(doc, vector))
    }
    return this.diffs.find((diff) => diff.key === key) ?? { id: uint32() + 1, key, bytes: Encoding.encode(write) }
  }

  private keep(peer: string, diff: Diff): void {
    this.kept.set(peer, { diff, expiry: unref(setTimeout(() => this.forget(peer), KEEP_FOR)) })
    for (const oldest of this.kept.keys()) {
      const bytes = this.diffs.reduce((sum, { bytes }) => sum + bytes.length, 0)
      if (this.kept.size <= MAX_PULLERS && bytes <= MAX_DIFF) break
      this.forget(oldest)
    }
  }

  private forget(peer: string): void {
    clearTimeout(this.kept.get(peer)?.expiry)
    this.kept.delete(peer)
  }
}
