/** The OpenAPI description of the operator's API: what the definition gives, and what it has no way to say. */
import * as OpenApi from "@effect/platform/OpenApi"
import { OperatorApi, REFUSALS } from "./ApiDefinition.js"

const jsonOf = (schema: string) => ({ "application/json": { schema: { $ref: `#/components/schemas/${schema}` } } })

const header = (name: string, description: string) => ({
  name,
  in: "header",
  required: true,
  description,
  schema: { type: "string" }
})

const WEBHOOK = {
  operationId: "changes",
  summary: "The changes of journals, signed by the Standard Webhooks scheme",
  security: [],
  parameters: [
    header("webhook-id", "Stays the same when a relay sends the same body again."),
    header("webhook-timestamp", "When this attempt was made, in seconds since 1970."),
    header("webhook-signature", "v1, a comma, and the HMAC-SHA256 of ID.TIMESTAMP.BODY in base64.")
  ],
  requestBody: { required: true, content: jsonOf("Changes") },
  responses: { "2XX": { description: "The changes are taken. After any other answer they are sent again." } }
}

const mapValues = <A, B>(record: Readonly<Record<string, A>>, f: (value: A, key: string) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, f(value, key)]))

export const describeApi = (): object => {
  // Later versions may add fields to an answer, so a generated client must not refuse those.
  const spec = OpenApi.fromApi(OperatorApi, { additionalPropertiesStrategy: "allow" })
  // Every `HttpApi` lists the library's own error for a bad parameter, but ours answers `{ error }` for that too.
  const { HttpApiDecodeError, Issue, PropertyKey, ...schemas } = spec.components.schemas
  const refusals = mapValues(REFUSALS, (_, status) => ({ $ref: `#/components/responses/Error${status}` }))
  const responses = Object.entries(REFUSALS).map(([status, description]) => [
    `Error${status}`,
    { description, content: jsonOf("Error") }
  ])
  return {
    ...spec,
    paths: mapValues(spec.paths, (path) =>
      mapValues(path, ({ security, ...call }) => ({ ...call, responses: { ...call.responses, ...refusals } }))
    ),
    webhooks: { changes: { post: WEBHOOK } },
    // The token is checked before a request is routed, so it is not part of the definition.
    security: [{ adminToken: [] }],
    components: {
      schemas,
      responses: Object.fromEntries(responses),
      securitySchemes: { adminToken: { type: "http", scheme: "bearer" } }
    }
  }
}
