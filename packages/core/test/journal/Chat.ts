/** A `field` whose relays have a database, and whose members open journals of texts. */
import { Context, Effect, Layer, Schema, Stream } from "effect"
import { Broadcast, Journals, JournalsLive } from "../../src/index.js"
import { MemoryDatabase } from "../../src/testing/index.js"
import { guarded } from "../login/Logins.js"

/** Opens a journal on a member. Each call gives a box that gets `value` or `error` once the call has ended. */
export const openOn = async (member, name = "chat", options = {}, schema = Schema.String) => {
  const context = await member.run(Effect.provideService(Layer.build(JournalsLive), Broadcast, member.node))
  const journal = await member.run(Context.get(context, Journals).open(name, schema, options))
  const boxed = (effect) => {
    const box = { value: undefined, error: undefined, isDone: false }
    const done = (fields) => Object.assign(box, fields, { isDone: true })
    void member.run(
      Effect.match(effect, { onSuccess: (value) => done({ value }), onFailure: (error) => done({ error }) })
    )
    return box
  }
  const entries = () => Effect.runSync(journal.entries)
  return {
    journal,
    entries,
    /** Each entry's text, with its state if that is not `stored`. */
    lines: () => entries().map(({ state, data }) => (state === "stored" ? data : `${data ?? ""}(${state})`)),
    status: () => Effect.runSync(journal.status),
    append: (text, how?) => boxed(journal.append(text, how)),
    edit: (id, text) => boxed(journal.edit(id, text)),
    remove: (id) => boxed(journal.remove(id)),
    loadOlder: (count?) => boxed(journal.loadOlder(count)),
    /** The changes so far, in a list that grows. */
    read: (how?) => {
      const changes = []
      return Object.assign(changes, {
        end: boxed(Stream.runForEach(journal.read(how), (it) => Effect.sync(() => changes.push(it))))
      })
    }
  }
}

export const short = (changes) =>
  changes.map(({ _tag, entry, reason }) => `${_tag} ${reason ?? entry.data ?? entry.id}`)

/** One relay `R` with a database. Pass `authorize: undefined` for a room without logins, which is the default here. */
export const chatRoom = async (ofRelay = {}) => {
  const f = await guarded()
  const database = await f.act(MemoryDatabase.make)
  const startRelay = (name, options = {}, room?) =>
    f.relay(name, { authorize: undefined, database, ...ofRelay, ...options }, room)
  const relay = await startRelay("R")
  /** A member that dials `R`, with the journal `chat` open. */
  const join = async (name, options = {}, how = {}) => {
    const member = await f.member(name, options)
    await f.link([name, "R"], { delay: 10 })
    return { ...member, ...(await openOn(member, "chat", how)) }
  }
  return { ...f, database, relay, startRelay, join, settle: () => f.time.run(1000) }
}

export const numbered = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => `${from + i}`)

/** The room and the journal that members open, as the first arguments of a relay's call. */
export const CHAT = ["default", "chat"] as const

export const json = (value) => new TextEncoder().encode(JSON.stringify(value))
