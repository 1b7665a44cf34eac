import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { type InvalidMessage, misfit, type PublishError } from "../base/Errors.js"
import type { Message } from "../node/Message.js"
import { dropped } from "../node/Node.js"
import { fromUtf8, utf8 } from "../wire/Bytes.js"
import { Broadcast, type BroadcastService, nodeOf, type PublishOptions, type SubscribeOptions } from "./Broadcast.js"

/** A topic whose messages are values of a schema, sent as JSON. */
export interface Topic<A> {
  /** The topic's name, which its messages carry in their `topic` field. */
  readonly name: string
  /** Sends a value. It fails with `InvalidMessage` if the value does not fit the schema. */
  readonly publish: (
    value: A,
    options?: Omit<PublishOptions, "topic">
  ) => Effect.Effect<Message<A>, PublishError, Broadcast>
  /**
   * Subscribes to the topic's decoded messages. A message that does not fit the schema is left out, and reported as a
   * `Dropped` event.
   */
  readonly subscribe: (
    options?: Omit<SubscribeOptions, "topic">
  ) => Effect.Effect<Stream.Stream<Message<A>>, never, Broadcast | Scope.Scope>
  /** Decodes a raw message of this topic, for example in a `validate` hook. */
  readonly decode: (message: Message) => Either.Either<Message<A>, InvalidMessage>
}

export const readOrReport = <A>(
  topic: Pick<Topic<A>, "decode">,
  message: Message,
  broadcast: BroadcastService
): Option.Option<Message<A>> => {
  const decoded = topic.decode(message)
  if (Either.isLeft(decoded)) nodeOf(broadcast).report(dropped("invalid", decoded.left.message, message.from))
  return Either.getRight(decoded)
}

/** Makes typed topics. */
export const Topic = {
  /** Defines a topic by its name and the schema of its values, which must be encodable as JSON. */
  make: <A, I>(name: string, schema: Schema.Schema<A, I>): Topic<A> => {
    const json = Schema.parseJson(schema)
    const what = `A message on ${name}`
    const decode = (message: Message): Either.Either<Message<A>, InvalidMessage> =>
      Either.mapBoth(Schema.decodeEither(json)(fromUtf8(message.data)), {
        onLeft: (cause) => misfit(what, cause),
        onRight: (data) => ({ ...message, data })
      })
    return {
      name,
      decode,
      publish: Effect.fnUntraced(function* (value, options) {
        const broadcast = yield* Broadcast
        const text = yield* Either.mapLeft(Schema.encodeEither(json)(value), (cause) => misfit(what, cause))
        const message = yield* broadcast.publish(utf8(text), { ...options, topic: name })
        return { ...message, data: value }
      }),
      subscribe: Effect.fnUntraced(function* (options) {
        const broadcast = yield* Broadcast
        const read = (message: Message): Option.Option<Message<A>> => readOrReport({ decode }, message, broadcast)
        return Stream.filterMap(yield* broadcast.subscribe({ ...options, topic: name }), read)
      })
    }
  }
}
