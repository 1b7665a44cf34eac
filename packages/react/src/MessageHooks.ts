"use client"
import { useAtomValue } from "@effect-atom/atom-react/Hooks"
import type { Message, PublishOptions, Topic } from "@floodmesh/core"
import { type Client, clientAtom } from "@floodmesh/core/atoms"
import { useEffect, useMemo, useRef } from "react"

/** Publishes, and resolves with the message once it is in the outbox. */
type Publish<A, B> = (data: A, options?: Omit<PublishOptions, "topic">) => Promise<Message<B>>

/** A stable function that publishes, on `topic` if one is given. It can be called before the node is up. */
export function usePublish(): Client["publish"]
/** The same, on one topic. */
export function usePublish(topic: string): Publish<Uint8Array | string, Uint8Array>
/** The same, for the values of a `Topic`. */
export function usePublish<A>(topic: Topic<A>): Publish<A, A>
export function usePublish<A>(topic?: string | Topic<A>): Publish<never, unknown> {
  const client = useAtomValue(clientAtom)
  return useMemo((): Publish<never, unknown> => {
    if (topic === undefined) return client.publish
    if (typeof topic === "string") return (data, options) => client.publish(data, { ...options, topic })
    return (value, options) => client.run(topic.publish(value, options))
  }, [client, topic])
}

/** Calls `listener` for each message that arrives while the component is mounted, own ones too. It causes no render. */
export function useOnMessage(listener: (message: Message) => void, topic?: string): void
/** The same, for the values of a `Topic`. */
export function useOnMessage<A>(listener: (message: Message<A>) => void, topic: Topic<A>): void
export function useOnMessage<A>(listener: (message: Message<A>) => void, topic?: string | Topic<A>): void {
  const client = useAtomValue(clientAtom)
  const latest = useRef(listener)
  useEffect(() => {
    latest.current = listener
  })
  // The overloads here are those of `onMessage`, which a union cannot pass through.
  useEffect(() => client.onMessage((message) => latest.current(message), topic as Topic<A>), [client, topic])
}
