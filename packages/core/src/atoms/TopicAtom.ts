import * as Atom from "@effect-atom/atom/Atom"
import * as Option from "effect/Option"
import type { BroadcastService } from "../broadcast/Broadcast.js"
import { readOrReport, type Topic } from "../broadcast/Topic.js"
import type { Message } from "../node/Message.js"
import { derived, hubAtom, keptMessages, maxMessagesAtom, NONE, newest, nodeAtom } from "./NodeAtoms.js"

export type AnyTopic = string | Pick<Topic<unknown>, "name" | "decode">

/**
 * Returns the message if it belongs to `topic`, decoded if the topic has a schema. Returns `undefined` if it belongs to
 * another topic or does not fit the schema.
 */
export const select = (
  topic: AnyTopic,
  message: Message,
  broadcast: BroadcastService
): Message<unknown> | undefined => {
  if (typeof topic === "string") return message.topic === topic ? message : undefined
  return message.topic === topic.name ? Option.getOrUndefined(readOrReport(topic, message, broadcast)) : undefined
}

const family = Atom.family((topic: AnyTopic) =>
  derived<ReadonlyArray<Message<unknown>>>(NONE, (get) => {
    const broadcast = get(nodeAtom)
    if (broadcast === undefined) return NONE
    let held: ReadonlyArray<{ readonly message: Message<unknown>; readonly size: number }> = NONE
    const take = (batch: ReadonlyArray<Message>): ReadonlyArray<Message<unknown>> | undefined => {
      const added = batch.flatMap((raw) => {
        const message = select(topic, raw, broadcast)
        return message ? [{ message, size: raw.data.length }] : []
      })
      if (added.length === 0) return undefined
      held = newest(held.concat(added), get.once(maxMessagesAtom), ({ size }) => size)
      return held.map(({ message }) => message)
    }
    get.addFinalizer(
      get(hubAtom).messages.addForBatches((batch) => {
        const messages = take(batch)
        if (messages) get.setSelf(messages)
      })
    )
    return take(get.once(keptMessages)) ?? NONE
  })
)

/**
 * Returns an atom with the latest messages of one topic. The same topic gives the same atom. The atom starts with that
 * topic's messages from `messagesAtom`. While in use it keeps its own history, so a busier topic cannot push its
 * messages out.
 */
export function topicAtom(topic: string): Atom.Atom<ReadonlyArray<Message>>
/**
 * The messages of a typed `Topic`, decoded. A message that does not fit the schema is left out, and reported as
 * `Dropped`.
 */
export function topicAtom<A>(topic: Topic<A>): Atom.Atom<ReadonlyArray<Message<A>>>
export function topicAtom(topic: AnyTopic): Atom.Atom<ReadonlyArray<Message<unknown>>> {
  return family(topic)
}
