/**
 * Moves SQLite's write-ahead log into the main file, and makes sure that deleted bytes are in neither.
 *
 * `secure_delete` overwrites a row when it is deleted, but that is not enough, for two reasons. The log still has the old
 * page, until a checkpoint truncates it. And when SQLite moves rows between pages it can leave a copy of one in the unused
 * middle of a page, where a later delete never looks. So before each checkpoint we fill that gap with zeros in every page
 * that the log holds. The layouts are those of https://www.sqlite.org/fileformat2.html.
 *
 * `makeEraser` is sent to the worker thread as source text, so it must not refer to anything outside itself.
 */
import type Libsql from "libsql"

export interface Eraser {
  /** Does a checkpoint if the log is long. */
  readonly keepLogShort: () => void
  /** Does a checkpoint and empties the log. It gives `false` if a reader, a writer or a full disk was in the way. */
  readonly emptyLog: () => boolean
}

export const makeEraser = (db: Libsql.Database, busyMillis: number): Eraser => {
  const fs = process.getBuiltinModule("node:fs")
  const LOG_HEADER = 32
  const FRAME_HEADER = 24
  /** The length at which SQLite itself would do a checkpoint. */
  const LONG_LOG_FRAMES = 1000
  /** How long a checkpoint waits for others. Writes wait behind it, and it can always be tried again. */
  const WAIT_MILLIS = 50
  /** A backup can stand in the way for minutes, and writes must not spend that time waiting for it. */
  const RETRY_MILLIS = 1000
  const MAX_PAGES = 1_000_000

  // A statement in raw mode gives arrays, which the driver's types do not say.
  const firstRow = (statement: Libsql.Statement, ...values: Array<number>): Array<unknown> =>
    (statement.raw().all(values)[0] ?? []) as Array<unknown>
  const readPage = db.prepare("select data from sqlite_dbpage where pgno = cast(? as integer)")
  const writePage = db.prepare("update sqlite_dbpage set data = ? where pgno = cast(? as integer)")
  const countPages = db.prepare("pragma page_count")
  // SQLite's own name for the file, in which symbolic links have been followed.
  const log = `${firstRow(db.prepare("pragma database_list"))[2]}-wal`
  const frame = Buffer.alloc(FRAME_HEADER + Number(firstRow(db.prepare("pragma page_size"))[0]))
  const zeros = Buffer.alloc(frame.length)

  /** The pages that may have something in their gap. */
  const suspects = new Set<number>()
  /** A log gets a new salt whenever it starts again, and only the frames with that salt belong to it. */
  let salt = ""
  let framesSeen = 0
  let nextTry = 0

  /** The unused middle of a page of a table or an index, if it holds anything but zeros. */
  const dirtyGap = (page: Buffer): Buffer | undefined => {
    const header = { 2: 12, 5: 12, 10: 8, 13: 8 }[page.readUInt8(0)]
    if (header === undefined) return undefined
    const gap = page.subarray(header + 2 * page.readUInt16BE(3), page.readUInt16BE(5) || 65_536)
    return gap.equals(zeros.subarray(0, gap.length)) ? undefined : gap
  }

  /** Calls `use` with a way to load a frame of the log, which gives `false` beyond its end. */
  const withLog = <A>(use: (load: (index: number) => boolean) => A): A => {
    // Closing a file drops the locks that this process has on it, but SQLite takes none on the log.
    const file = fs.openSync(log, "r")
    try {
      const current = fs.readSync(file, frame, 0, LOG_HEADER, 0) === LOG_HEADER ? frame.toString("hex", 16, 24) : ""
      if (current !== salt) framesSeen = 0
      salt = current
      return use(
        (index) =>
          fs.readSync(file, frame, 0, frame.length, LOG_HEADER + index * frame.length) === frame.length &&
          frame.toString("hex", 8, 16) === salt
      )
    } finally {
      fs.closeSync(file)
    }
  }

  const findSuspects = (): void =>
    withLog((load) => {
      for (let index = framesSeen; suspects.size < MAX_PAGES && load(index); index++) {
        if (dirtyGap(frame.subarray(FRAME_HEADER))) suspects.add(frame.readUInt32BE(0))
        // Only a commit's last frame has this field set. Frames after the last commit may yet be written over.
        if (frame.readUInt32BE(4) !== 0) framesSeen = index + 1
      }
    })

  const clearGaps = (): void => {
    findSuspects()
    const pages = Number(firstRow(countPages)[0])
    for (const number of suspects) {
      const [data] = number <= pages ? firstRow(readPage, number) : []
      // Any other kind of page begins with a page number, which in a file of over 128 GiB could look like a type.
      if (!Buffer.isBuffer(data) || data.readUInt8(0) * 2 ** 24 <= pages) continue
      if (dirtyGap(data)?.fill(0)) writePage.run([data, number])
    }
  }

  const succeeds = (work: () => boolean): boolean => {
    try {
      return work()
    } catch {
      // Whatever stands in the way, such as a full disk, fails the app's own writes too, and is reported there.
      if (db.inTransaction) db.exec("rollback")
      return false
    }
  }

  const checkpoint = (mode: "passive" | "truncate"): boolean => {
    db.exec(`pragma busy_timeout = ${WAIT_MILLIS}`)
    const isClear = succeeds(() => {
      db.exec("begin immediate")
      clearGaps()
      db.exec("commit")
      suspects.clear()
      return true
    })
    // Even if that failed, since emptying the log may be what makes room on a full disk.
    const isDone = succeeds(() => {
      if (!isClear) findSuspects()
      return firstRow(db.prepare(`pragma wal_checkpoint(${mode})`))[0] === 0
    })
    db.exec(`pragma busy_timeout = ${busyMillis}`)
    return isClear && isDone
  }

  db.exec("pragma secure_delete = on; pragma wal_autocheckpoint = 0")
  return {
    keepLogShort: () => {
      // Under constant reading, a checkpoint that waits for nobody may never get to the end of the log.
      const length = (frames: number): boolean => succeeds(() => withLog((load) => load(frames)))
      if (performance.now() < nextTry || !length(LONG_LOG_FRAMES)) return
      if (!checkpoint(length(4 * LONG_LOG_FRAMES) ? "truncate" : "passive")) nextTry = performance.now() + RETRY_MILLIS
    },
    emptyLog: () => checkpoint("truncate")
  }
}
