/** Each test mounts a small tmpfs, which takes root on Linux, and fills it. */
import { execFileSync, spawnSync } from "node:child_process"
import { randomBytes } from "node:crypto"
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Fiber, Stream } from "effect"
import { cannotRun } from "../../../e2e/test/Needs.js"
import { closable, logLines, until } from "../../transport-ws/test/Nodes.js"
import { first, member, relay, temporary, texts, write } from "./Members.js"

const MOUNT = ["-t", "tmpfs", "-o", "size=16m", "tmpfs"]

const canMount = () => {
  const folder = mkdtempSync(join(tmpdir(), "feeds-"))
  const works = spawnSync("mount", [...MOUNT, folder]).status === 0
  if (works) execFileSync("umount", [folder])
  rmSync(folder, { recursive: true })
  return works
}

/** `fill` leaves so many bytes free, and `free` undoes it. */
const smallDisk = Effect.gen(function* () {
  const disk = yield* temporary
  yield* Effect.acquireRelease(
    Effect.sync(() => execFileSync("mount", [...MOUNT, disk])),
    // This fails if a file was left open.
    () => Effect.sync(() => execFileSync("umount", [disk]))
  )
  const ballast = join(disk, "ballast")
  const fill = (left: number) => {
    const { bavail, bsize } = statfsSync(disk)
    writeFileSync(ballast, Buffer.alloc(bavail * bsize - left))
  }
  return { folder: join(disk, "feeds"), fill, free: () => rmSync(ballast) }
})

const large = () => randomBytes(100_000).toString("hex")
const FULL = { reason: "storage", message: expect.stringMatching(/is full: .*No space left on device.* once \d+ MB/) }

describe("on a full disk", () => {
  if (!canMount())
    return void cannotRun("on a full disk", "a tmpfs", "A tmpfs cannot be mounted. Run as root on Linux.")

  it.scopedLive("a writer and its reader are told why, lose nothing, and go on once there is space", () =>
    Effect.gen(function* () {
      const [url, { folder, fill, free }, logged] = [yield* relay, yield* smallDisk, yield* logLines]
      const [writer, stop] = yield* closable(member(url, { folder }))
      const other = yield* member(url)
      const written = ["before"]
      const feed = yield* write(writer, "log", ...written)
      const reader = yield* Effect.fork(Effect.flip(texts(feed.read())))
      fill(500_000)
      const appendOne = Effect.suspend(() => {
        const text = large()
        return Effect.map(feed.append(Buffer.from(text)), () => written.push(text))
      })
      expect(yield* Effect.flip(Effect.repeatN(appendOne, 10))).toMatchObject(FULL)
      expect(yield* Fiber.join(reader)).toMatchObject(FULL)
      expect(yield* Effect.flip(appendOne)).toMatchObject(FULL)
      expect(yield* Effect.flip(writer.create("another"))).toMatchObject(FULL)
      expect(yield* texts((yield* writer.create("log")).read({ live: false }))).toEqual(written)
      yield* until(() => logged.some((line) => /WARN.*is full/.test(line)))

      free()
      expect(yield* feed.append(Buffer.from("after"))).toBe(written.push("after") - 1)
      yield* write(writer, "another", "entry")
      expect(yield* first(other, feed.key, written.length)).toEqual(written)
      yield* stop
      const restarted = yield* (yield* member(url, { folder })).create("log")
      expect(yield* texts(restarted.read({ live: false }))).toEqual(written)
    })
  )

  it.scopedLive("a member that downloads tells its reader why, and catches up by itself, each time", () =>
    Effect.gen(function* () {
      const [url, { folder, fill, free }, logged] = [yield* relay, yield* smallDisk, yield* logLines]
      const [writer, keeper] = [yield* member(url), yield* member(url, { folder })]
      const written = ["before"]
      const { key } = yield* write(writer, "log", ...written)
      const feed = yield* keeper.get(key)
      yield* first(keeper, key, 1)
      for (const round of [1, 2]) {
        const reader = yield* Effect.fork(Effect.flip(texts(feed.read())))
        fill(300_000)
        const more = Array.from({ length: 5 }, large)
        written.push(...more)
        yield* write(writer, "log", ...more)
        expect(yield* Fiber.join(reader)).toMatchObject(FULL)
        const missed = yield* write(writer, `missed ${round}`, "entry")
        yield* until(() => logged.filter((line) => /is not held.*is full/.test(line)).length >= round)

        free()
        yield* until(() => keeper.held.includes(missed.key))
        expect(yield* texts(Stream.take(feed.read(), written.length))).toEqual(written)
      }
    })
  )

  it.scopedLive("feeds do not start, say why, and start once there is space", () =>
    Effect.gen(function* () {
      const [url, { folder, fill, free }] = [yield* relay, yield* smallDisk]
      for (const length of [1, 2]) {
        // At first the folder is new and nothing fits. Then there is some space, but too little for its log.
        fill(length === 1 ? 0 : 600_000)
        const { reason, message } = yield* Effect.flip(Effect.scoped(member(url, { folder })))
        expect([reason, message]).toEqual(["storage", expect.stringMatching(/is full: .*No space left on device/)])
        free()
        const entry = randomBytes(500_000).toString("hex")
        const append = Effect.flatMap(member(url, { folder }), (feeds) => write(feeds, "log", entry))
        expect(yield* Effect.scoped(Effect.flatMap(append, (feed) => feed.length))).toBe(length)
      }
    })
  )
})
