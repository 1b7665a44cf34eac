/** The messages of `floodmesh.proto`, which documents each field. A test checks that the two files agree. */
import { message, type Type } from "./Protobuf.js"

export const VERSION = 1
export const MAX_BATCH_ITEMS = 2048
export const MAX_BUNDLE_MESSAGES = 1024

/**
 * The most presence records that one `Offer` or `Ask` may list. Neighbours use these two messages to advertise and
 * request presence data. The same limit applies to the list of login hashes in `Terms`.
 */
export const MAX_LISTED = 1024
/**
 * The most separate ranges of received message counters that a node remembers for one stream. Above this limit, the
 * node joins its oldest ranges by treating the missing messages between them as received. This keeps it cheap to insert
 * a counter.
 */
export const MAX_RANGES = 1024
export const MAX_TOPICS = 128

export const Record = message({
  slot: [1, "uint"],
  slots: [2, "uint"],
  epoch: [3, "uint"],
  outbids: [4, "bytes"],
  name: [5, "string"],
  peer: [6, "bytes"],
  peerRun: [7, "bytes"],
  closed: [8, "bool"],
  goodbye: [9, "bool"],
  roundTrip: [10, "uint"]
})
export type Record = Type<typeof Record>

export const Topics = message({ names: [1, "string", MAX_TOPICS] })

export const PACKET_FIELDS = {
  seqno: [1, "bytes"],
  origin: [2, "bytes"],
  from: [3, "bytes"],
  data: [4, "bytes"],
  kind: [5, "uint"],
  count: [6, "uint"],
  record: [7, Record],
  to: [8, "bytes"],
  receipt: [9, "bool"],
  perishable: [10, "bool"],
  withdrawn: [11, "bool"]
} as const
export const Packet = message(PACKET_FIELDS)

export const Bundle = message({ topic: [1, "string"], messages: [2, "bytes", MAX_BUNDLE_MESSAGES] })

export const Envelope = message({
  packet: [1, "bytes"],
  signature: [2, "bytes"],
  ttl: [3, "uint"],
  age: [4, "uint"],
  fetched: [5, "bool"],
  ends: [6, "uint"],
  slept: [7, "uint"],
  delayed: [8, "uint"],
  journal: [9, "bool"]
})
export type Envelope = Type<typeof Envelope>

export const Slice = message({ id: [1, "uint"], data: [2, "bytes"], fetched: [3, "bool"] })
export type Slice = Type<typeof Slice>

export const Offer = message({
  origin: [1, "bytes"],
  run: [2, "bytes"],
  epoch: [3, "uint"],
  slots: [4, "uint", MAX_LISTED],
  versions: [5, "uint", MAX_LISTED]
})
export type Offer = Type<typeof Offer>

export const Ask = message({ origin: [1, "bytes"], slots: [2, "uint", MAX_LISTED] })
export type Ask = Type<typeof Ask>

const stream = { origin: [1, "bytes"], stream: [2, "bytes"], unsigned: [3, "bool"] } as const

export const Holding = message({
  ...stream,
  first: [4, "uint"],
  end: [5, "uint"],
  floor: [6, "uint"],
  gone: [7, "uint"],
  age: [8, "uint"],
  answers: [9, "bool"],
  lazy: [10, "bool"],
  slept: [11, "uint"]
})
export type Holding = Type<typeof Holding>

export const Want = message({ ...stream, bounds: [4, "uint", 2 * MAX_RANGES + 2] })
export type Want = Type<typeof Want>

export const Spared = message({
  origin: [1, "bytes"],
  stream: [2, "bytes"],
  first: [3, "uint"],
  end: [4, "uint"],
  slot: [5, "uint"]
})
export type Spared = Type<typeof Spared>

export const Terms = message({
  authority: [1, "bytes"],
  id: [2, "bytes"],
  run: [3, "bytes"],
  issuedAt: [4, "uint"],
  expiresAt: [5, "uint"],
  user: [6, "string"],
  info: [7, "string"],
  limited: [8, "bool"],
  topics: [9, "string", MAX_TOPICS],
  server: [10, "bool"],
  kicked: [11, "bool"],
  logins: [12, "bytes", MAX_LISTED],
  spectator: [13, "bool"]
})
export type Terms = Type<typeof Terms>

export const Grant = message({ terms: [1, "bytes"], signature: [2, "bytes"] })
export type Grant = Type<typeof Grant>

export const Refused = message({
  seqno: [1, "bytes"],
  count: [2, "uint"],
  offsets: [3, "uint", MAX_BUNDLE_MESSAGES],
  reason: [4, "string"],
  detail: [5, "string"]
})
export type Refused = Type<typeof Refused>

export const Item = message({
  envelope: [1, Envelope],
  mark: [2, "uint"],
  marked: [3, "uint"],
  follow: [4, "bool"],
  offer: [5, Offer],
  ask: [6, Ask],
  roster: [7, "uint"],
  holding: [8, Holding],
  want: [9, Want],
  recap: [10, "bool"],
  prune: [11, Want],
  slice: [12, Slice],
  refusal: [13, "string"],
  grant: [14, Grant],
  spare: [15, "bytes"],
  spared: [16, Spared],
  resume: [17, "bytes"],
  refused: [18, Refused]
})
export type Item = Type<typeof Item>

/** Estimates an item's size on the wire, from its payload, its lists of numbers, and a fixed allowance for the rest. */
export const sizeOf = ({ envelope, slice, offer, ask, want, grant, refused }: Item): number =>
  slice?.data?.length ??
  100 +
    ((envelope?.packet ?? grant?.terms)?.length ?? 0) +
    18 * ((offer ?? ask)?.slots?.length ?? (want?.bounds ?? refused?.offsets)?.length ?? 0)

export const Batch = message({ items: [1, Item, MAX_BATCH_ITEMS] })

export const Close = message({ reason: [1, "string"], permanent: [2, "bool"], goodbye: [3, "bool"] })

export const Pass = message({ login: [1, "string"], date: [2, "uint"], renew: [3, "bool"] })
export type Pass = Type<typeof Pass>

export const JournalSupport = message({ database: [1, "string"], maxEntryBytes: [2, "uint"] })
export type JournalSupport = Type<typeof JournalSupport>

const signals = {
  ping: [2, "bool"],
  ack: [3, "uint"],
  close: [4, Close],
  paced: [5, "bool"],
  clock: [6, "uint"],
  pass: [7, Pass],
  refusals: [8, "bool"],
  journals: [9, JournalSupport]
} as const
export const Frame = message({ batch: [1, Batch], ...signals })
export type Frame = Type<typeof Frame>

/** A `Frame` whose batch is not decoded yet, so that a queued frame takes no more memory than it did on the wire. */
export const LazyFrame = message({ batch: [1, "bytes"], ...signals })
export type LazyFrame = Type<typeof LazyFrame>

export const Hello = message({
  version: [1, "uint"],
  nonce: [2, "bytes"],
  room: [3, "string"],
  plain: [4, "bool"],
  refusal: [5, Close]
})

export const Credentials = message({
  id: [1, "bytes"],
  run: [2, "bytes"],
  signature: [3, "bytes"],
  relay: [4, "bool"],
  roomProof: [5, "bytes"],
  tokenProof: [6, "bytes"],
  uptime: [7, "uint"],
  authority: [8, "bytes"],
  authorityProof: [9, "bytes"],
  date: [10, "uint"],
  spectator: [11, "bool"],
  takesSpectators: [12, "bool"]
})
export type Credentials = Type<typeof Credentials>
