import { callsOf, checkTopic, dropped, guarded, type Hub } from "@floodmesh/core/internal"
import { checkJson, jsonOf, requireValidator } from "./Checks.js"
import { coded } from "./Errors.js"
import type { Outgoing } from "./Outgoing.js"
import type { Topic } from "./Room.js"
import { Sequence } from "./Sequence.js"
import type { Validator } from "./Values.js"

export const topicOf = <A, I>(hub: Hub, outgoing: Outgoing, name: string, schema?: Validator<A, I>): Topic<A, I> => {
  const fault = checkTopic(name ?? "")
  if (fault !== undefined) throw fault
  requireValidator("schema", schema)
  const { publish, onMessage } = callsOf(() => hub)
  const what = `A message on ${name}`
  return {
    publish: coded(async (value, options) => {
      const json = jsonOf(what, value)
      if (json instanceof Error) throw json
      // The JSON is checked, and not the value, since that is what the others will check.
      return outgoing.add(
        () => checkJson(what, schema, json),
        async (checked) => {
          if (checked instanceof Error) throw checked
          return { ...(await publish(json, { ...options, topic: name })), data: checked.value }
        }
      )
    }),
    onMessage: (listener) => {
      const incoming = new Sequence()
      let isListening = true
      const stop = onMessage((message) => {
        const node = hub.current
        incoming
          .add(
            () => checkJson(what, schema, message.data),
            (checked) => {
              if (checked instanceof Error) node?.report(dropped("invalid", checked.message, message.origin))
              else if (isListening) guarded(() => listener({ ...message, data: checked.value }))
            }
          )
          .catch(() => node?.lagged(1))
      }, name)
      return () => {
        isListening = false
        stop()
      }
    }
  }
}
