/**
 * The messages of `floodmesh.proto` that journals use. They are not in `Proto.ts`, so that a bundler can leave them out
 * of a program that has no journals.
 */
import { message, type Type } from "./Protobuf.js"

/** The most writes in one journal request, and the most entries in one page of results. */
export const MAX_WRITES = 256
export const MAX_PAGE_ROWS = 256
/**
 * The most keys with which a client signs each journal write. A client normally has one key, and has more only if
 * several browser tabs each generated a key at the same moment.
 */
export const MAX_KEYS = 4
/**
 * No more items are added to a journal request or response once it holds this many bytes, so it always fits in a frame.
 */
export const JOURNAL_FRAME_BYTES = 64 * 1024
/**
 * The most unanswered journal requests that one client may have. Each journal that the client is watching for changes
 * keeps one request open.
 */
export const MAX_REQUESTS = 1024
/** How many bytes encryption adds to a journal entry in a private room. */
export const SEAL_BYTES = 28

/**
 * The kinds of write to a journal. Readers see each `append`, `edit` or `remove` as a change of the same kind. They do
 * not see a `cover` as a change: it declares that a document's snapshot replaces the entries up to a given position.
 */
export const Action = { append: 1, edit: 2, remove: 3, cover: 4 } as const

export const Cursor = message({ database: [1, "string"], change: [2, "uint"], tag: [3, "string"] })
export type Cursor = Type<typeof Cursor>

export const Write = message({
  action: [1, "uint"],
  id: [2, "string"],
  edit: [3, "string"],
  body: [4, "bytes"],
  keys: [5, "bytes", MAX_KEYS],
  signatures: [6, "bytes", MAX_KEYS],
  ifEmpty: [7, "bool"],
  covers: [8, "uint"]
})
export type Write = Type<typeof Write>

export const Read = message({
  after: [1, Cursor],
  before: [2, "uint"],
  limit: [3, "uint"],
  latest: [4, "uint"],
  wait: [5, "bool"],
  first: [6, "uint"],
  fromSnapshot: [7, "bool"]
})
export type Read = Type<typeof Read>

export const Entry = message({
  id: [1, "string"],
  position: [2, "uint"],
  time: [3, "uint"],
  user: [4, "string"],
  key: [5, "bytes"],
  signature: [6, "bytes"],
  edit: [7, "string"],
  body: [8, "bytes"],
  removed: [9, "bool"],
  editedAt: [10, "uint"],
  change: [11, "uint"],
  server: [12, "bool"]
})
export type Entry = Type<typeof Entry>

export const Outcome = message({ entry: [1, Entry], code: [2, "string"], reason: [3, "string"] })
export type Outcome = Type<typeof Outcome>

export const Row = message({ entry: [1, Entry], action: [2, "uint"], change: [3, "uint"], tag: [4, "string"] })
export type Row = Type<typeof Row>

export const Page = message({
  rows: [1, Row, MAX_PAGE_ROWS],
  cursor: [2, Cursor],
  more: [3, "bool"],
  reset: [4, "string"],
  first: [5, "uint"],
  last: [6, "uint"]
})
export type Page = Type<typeof Page>

export const Pending = message({ id: [1, "string"], body: [2, "bytes"], time: [3, "uint"], position: [4, "uint"] })
export type Pending = Type<typeof Pending>

export const JournalFrame = message({
  request: [1, "uint"],
  journal: [2, "string"],
  writes: [3, Write, MAX_WRITES],
  read: [4, Read],
  cancel: [5, "bool"],
  outcomes: [6, Outcome, MAX_WRITES],
  page: [7, Page],
  retry: [8, "string"],
  pending: [9, Pending],
  document: [10, "string"],
  trim: [11, "uint"]
})
export type JournalFrame = Type<typeof JournalFrame>

/** An upper bound on how many bytes a journal write or entry takes on the wire. */
export const wireBytes = ({ id = "", user = "", body }: Pick<Entry, "id" | "user" | "body">): number =>
  (body?.length ?? 0) + 3 * (id.length + user.length) + 512
