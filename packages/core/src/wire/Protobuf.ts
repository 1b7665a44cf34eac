/**
 * Encodes and decodes the subset of protocol buffers that `floodmesh.proto` uses. Each message type is described by a
 * table of its fields.
 *
 * We have our own decoder because a router needs three things that general libraries lack. Bytes are returned as views,
 * without copying. Counters are returned as plain numbers. Every repeated field has a maximum length, so that a small
 * frame cannot take a lot of memory once decoded.
 *
 * The decoder accepts every variation that the protobuf encoding guide allows: packed or unpacked numbers, fields in
 * any order or given twice, and padded varints. It rejects a known field with the wrong wire type, although general
 * libraries would skip such a field.
 */
import { Malformed } from "../base/Errors.js"
import { fromUtf8, utf8 } from "./Bytes.js"

interface Scalars {
  readonly bytes: Uint8Array
  readonly string: string
  readonly uint: number
  readonly bool: boolean
}

export interface Codec<A> {
  readonly fields: ReadonlyArray<Field>
  readonly encode: (value: A) => Uint8Array
  /**
   * Encodes a value, and returns a view into the scratch buffer that all codecs share, instead of a copy. The view is
   * valid only until any codec next encodes something.
   */
  readonly borrow: (value: A) => Uint8Array
  readonly decode: (bytes: Uint8Array) => A | Malformed
}

type FieldType = keyof Scalars | { readonly fields: ReadonlyArray<Field> }

interface Field {
  readonly name: string
  readonly number: number
  readonly type: FieldType
  readonly wire: number
  /** The most elements that a repeated field may have, or 0 if the field is not repeated. */
  readonly most: number
}

type FieldTable = Record<string, readonly [number: number, type: FieldType, most?: number]>
type ValueOf<T> = T extends keyof Scalars ? Scalars[T] : T extends Codec<infer A> ? A : never
type Shape<T extends FieldTable> = {
  readonly [K in keyof T]?: (T[K][2] extends number ? ReadonlyArray<ValueOf<T[K][1]>> : ValueOf<T[K][1]>) | undefined
}

/** The value that a codec reads and writes. Any field may be absent. */
export type Type<C> = ValueOf<C>

// A decoded message with its field types erased. The encoder and decoder below use this instead of the precise types
// that are derived from the field tables above. Each of their casts is safe because it follows the field's `type`.
type Values = Record<string, unknown>

const VARINT = 0
const FIXED64 = 1
const DELIMITED = 2
const START_GROUP = 3
const END_GROUP = 4
const FIXED32 = 5
/** How deep unknown groups may nest, so that skipping them cannot overflow the stack. */
const MAX_GROUP_DEPTH = 100

/**
 * The size of the scratch buffer that all codecs encode into. A frame with a full batch of items fits in it. A larger
 * message gets a buffer of its own.
 */
const SCRATCH_BYTES = 128 * 1024
let scratch: Uint8Array | undefined

const wireType = (type: FieldType): number => (type === "uint" || type === "bool" ? VARINT : DELIMITED)

/**
 * Encodes from the end of the buffer backwards. A nested message is thus written before its length prefix, so the
 * length is known when it is needed.
 */
class Encoder {
  at: number
  constructor(public out: Uint8Array) {
    this.at = out.length
  }

  message(fields: ReadonlyArray<Field>, values: Values): void {
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i] as Field
      const value = values[field.name]
      if (value === undefined) continue
      if (field.most === 0) this.element(field, value)
      else
        for (let j = (value as Array<unknown>).length - 1; j >= 0; j--)
          this.element(field, (value as Array<unknown>)[j])
    }
  }

  private element({ number, type, wire }: Field, value: unknown): void {
    const before = this.out.length - this.at
    if (typeof type === "object") {
      this.message(type.fields, value as Values)
    } else if (wire === DELIMITED) {
      const bytes = type === "string" ? utf8(value as string) : (value as Uint8Array)
      this.reserve(bytes.length)
      this.out.set(bytes, this.at)
    }
    this.varint(wire === VARINT ? Number(value) : this.out.length - this.at - before)
    this.varint(number * 8 + wire)
  }

  private varint(value: number): void {
    let size = 1
    for (let limit = 128; value >= limit && size < 10; limit *= 128) size++
    this.reserve(size)
    let { at } = this
    let rest = value
    for (; size > 1; size--, rest = Math.floor(rest / 128)) this.out[at++] = (rest % 128) | 128
    this.out[at] = rest
  }

  private reserve(bytes: number): void {
    if (bytes > this.at) {
      const written = this.out.subarray(this.at)
      this.out = new Uint8Array(written.length + bytes + SCRATCH_BYTES)
      this.at = this.out.length - written.length
      this.out.set(written, this.at)
    }
    this.at -= bytes
  }
}

const fail = (message: string): never => {
  throw new Malformed({ message })
}

class Decoder {
  private at = 0
  constructor(private readonly bytes: Uint8Array) {}

  /**
   * Decodes a message into `values`. If a field occurs twice, the last scalar wins, lists are joined, and nested
   * messages are merged.
   */
  message(fields: ReadonlyArray<Field>, end: number, values: Values = {}): Values {
    while (this.at < end) {
      const tag = this.tag(end)
      const number = tag >>> 3
      const field = fields[number - 1]?.number === number ? fields[number - 1] : fields.find((f) => f.number === number)
      if (field === undefined) {
        this.skip(tag, end, 0)
      } else if ((tag & 7) === field.wire) {
        if (field.most > 0) this.append(field, end, values)
        else values[field.name] = this.element(field, end, values)
      } else if ((tag & 7) === DELIMITED && field.most > 0) {
        const packedEnd = this.endOf(field.name, this.varint(end), end)
        while (this.at < packedEnd) this.append(field, packedEnd, values)
      } else {
        fail(`the field ${field.name} has the wrong wire type`)
      }
    }
    return values
  }

  private append(field: Field, end: number, values: Values): void {
    values[field.name] ??= []
    const count = (values[field.name] as Array<unknown>).push(this.element(field, end))
    if (count > field.most) fail(`the field ${field.name} has more than ${field.most} elements`)
  }

  /**
   * Decodes one value of a field. If it is a nested message and `parent` already has a value for the field, the two are
   * merged.
   */
  private element({ name, type }: Field, end: number, parent?: Values): unknown {
    const head = this.varint(end)
    if (type === "bool") return head !== 0
    if (type === "uint") return head <= Number.MAX_SAFE_INTEGER ? head : fail(`the field ${name} is above 2^53`)
    const stop = this.endOf(name, head, end)
    if (typeof type === "object") return this.message(type.fields, stop, parent?.[name] as Values | undefined)
    const view = this.bytes.subarray(this.at, stop)
    this.at = stop
    return type === "string" ? fromUtf8(view) : view
  }

  /** Skips the value of an unknown field. `depth` is the number of protobuf groups that enclose it. */
  private skip(tag: number, end: number, depth: number): void {
    const type = tag & 7
    if (type === VARINT) {
      this.varint(end)
    } else if (type === START_GROUP) {
      if (depth === MAX_GROUP_DEPTH) fail("groups are nested too deeply")
      const closing = tag - START_GROUP + END_GROUP
      for (let inner = this.tag(end); inner !== closing; inner = this.tag(end)) this.skip(inner, end, depth + 1)
    } else {
      const length =
        type === DELIMITED
          ? this.varint(end)
          : type === FIXED64
            ? 8
            : type === FIXED32
              ? 4
              : fail("unexpected wire type")
      this.at = this.endOf(tag >>> 3, length, end)
    }
  }

  /** Returns the offset at which a value of `length` bytes ends, and fails if that is past `end`. */
  private endOf(field: string | number, length: number, end: number): number {
    return length <= end - this.at ? this.at + length : fail(`the field ${field} runs past the end`)
  }

  /** Reads a field's tag, which is its number times 8 plus its wire type. */
  private tag(end: number): number {
    const tag = this.varint(end)
    return tag >= 8 && tag < 2 ** 32 ? tag : fail("a field's number is 0 or too large")
  }

  private varint(end: number): number {
    let value = 0
    for (let scale = 1; scale <= 2 ** 63 && this.at < end; scale *= 128) {
      const byte = this.bytes[this.at++] ?? 0
      value += (byte & 127) * scale
      if (byte < 128) return value
    }
    return fail("a number is cut short or too long")
  }
}

/**
 * Makes a codec from a table of fields. Each entry is `name: [field number, type]`, and a repeated field adds a third
 * element, its maximum length. List the entries in order of field number.
 */
export const message = <const T extends FieldTable>(table: T): Codec<Shape<T>> => {
  const fields = Object.entries(table).map(([name, [number, type, most = 0]]) => ({
    name,
    number,
    type,
    wire: wireType(type),
    most
  }))
  const borrow = (value: Shape<T>): Uint8Array => {
    scratch ??= new Uint8Array(SCRATCH_BYTES)
    const encoder = new Encoder(scratch)
    encoder.message(fields, value)
    return encoder.out.subarray(encoder.at)
  }
  return {
    fields,
    borrow,
    encode: (value) => borrow(value).slice(),
    decode: (bytes) => {
      try {
        return new Decoder(bytes).message(fields, bytes.length) as Shape<T>
      } catch (error) {
        if (error instanceof Malformed) return error
        throw error
      }
    }
  }
}
