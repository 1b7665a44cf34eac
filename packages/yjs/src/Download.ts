/** The asking side of a pull: one diff from one writer, page by page. `Supplier` has the format. */
import * as Decoding from "lib0/decoding"
import * as Encoding from "lib0/encoding"
import * as Y from "yjs"
import { Malformed, reading } from "./Faults.js"
import { hasInsertions, type Replica } from "./Replica.js"
import { MAX_DIFF, MAX_PAGE } from "./Supplier.js"

/** A cut costs the page that is under way, so pages start small, and grow only while they take under `QUICK` ms. */
const MIN_PAGE = 16 * 1024
const QUICK = 500

export class Download {
  /** The length of the diff, once the first page has told it. */
  total = 0
  private id = 0
  private size = MIN_PAGE
  private pages = Encoding.createEncoder()

  constructor(
    private readonly replica: Replica,
    /** The digest that the writer stated when this began. The diff has all of that version. */
    readonly stated: string | undefined
  ) {}

  get received(): number {
    return Encoding.length(this.pages)
  }

  /** Fetches the pages that are lacking. If `ask` fails, a later call goes on from there. */
  async fetch(ask: (request: Uint8Array) => Promise<Uint8Array>): Promise<void> {
    this.size = Math.max(MIN_PAGE, this.size / 4)
    while (this.id === 0 || this.received < this.total) {
      const start = performance.now()
      const answer = await ask(this.request())
      if (answer.length === 0) {
        this.id = 0
        this.pages = Encoding.createEncoder()
        throw new Error("The writer no longer has that diff.")
      }
      reading("answer", () => this.take(answer))
      const factor = performance.now() - start < QUICK ? 2 : 0.5
      this.size = Math.min(MAX_PAGE, Math.max(MIN_PAGE, this.size * factor))
    }
  }

  /** Applies the diff, and gives the writer's version. Throws `Malformed`. */
  apply(): Y.Snapshot {
    const bytes = Encoding.toUint8Array(this.pages)
    const decoder = Decoding.createDecoder(bytes)
    const vector = reading("answer", () => Y.decodeStateVector(Decoding.readVarUint8Array(decoder)))
    // A diff has all of the writer's deletions, whatever it was asked for.
    const deletions = this.replica.apply(bytes.subarray(decoder.pos)).ds
    if (hasInsertions(this.replica.version.snapshot.sv, vector)) return Y.createSnapshot(deletions, vector)
    throw new Malformed("a Yjs answer lacks edits that it claims to have")
  }

  private request(): Uint8Array {
    return Encoding.encode((encoder) => {
      Encoding.writeVarUint(encoder, this.size)
      Encoding.writeVarUint(encoder, this.id)
      if (this.id === 0) Encoding.writeUint8Array(encoder, Y.encodeStateVector(this.replica.doc))
      else Encoding.writeVarUint(encoder, this.received)
    })
  }

  private take(answer: Uint8Array): void {
    const decoder = Decoding.createDecoder(answer)
    const [id, total] = [Decoding.readVarUint(decoder), Decoding.readVarUint(decoder)]
    const page = answer.subarray(decoder.pos)
    if (total > MAX_DIFF) throw new Error(`the diff has ${total} bytes and the limit is ${MAX_DIFF}`)
    const isSameDiff = this.id === 0 ? id > 0 : id === this.id && total === this.total
    if (!isSameDiff || page.length !== Math.min(this.size, total - this.received)) {
      throw new Error("it is not the page that was asked for")
    }
    this.id = id
    this.total = total
    Encoding.writeUint8Array(this.pages, page)
  }
}
