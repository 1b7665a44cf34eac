/**
 * An app's backend logs users in, hears every line by the webhook, removes one with a banned word, and posts as the
 * server. It talks to the relay only over HTTP, so it could be written in any language.
 */
import { createHash, randomBytes, randomUUID } from "node:crypto"
import { once } from "node:events"
import { createServer, type IncomingMessage, type ServerResponse } from "node:http"
import type { AddressInfo } from "node:net"
import { text } from "node:stream/consumers"
import { join } from "@floodmesh/client"
import type { Access, LoginRequest } from "@floodmesh/core"
import { MemoryDatabase } from "@floodmesh/core/testing"
import type { JsonEntry } from "@floodmesh/transport-ws/json"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Exit, Redacted, Scope } from "effect"
import { errors, jwtVerify, SignJWT } from "jose"
import { Webhook, WebhookVerificationError } from "standardwebhooks"

// The three secrets that the backend and the relay share.
const jwtKey = randomBytes(32)
const adminToken = randomBytes(32).toString("hex")
const webhookSecret = `whsec_${randomBytes(32).toString("base64")}`

// The backend.

const BANNED = /\bturnips?\b/i

/** Stands for the sessions that the app has already, by their cookie. */
const sessions = new Map([
  ["session=a1", "ada"],
  ["session=b2", "bob"]
])

/** Stands for the app's search index. A change may come twice, so it is kept by the entry's id. */
const index = new Map<string, string>()

const logIn = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
  const user = sessions.get(request.headers.cookie ?? "")
  if (user === undefined) return void response.writeHead(401).end()
  const jwt = new SignJWT({ sub: user, rooms: ["lobby"], jti: randomUUID() })
  response.end(await jwt.setProtectedHeader({ alg: "HS256" }).setExpirationTime("5 minutes").sign(jwtKey))
}

const callRelay = async (method: string, names: Array<string>, body?: string, id?: string): Promise<void> => {
  const response = await fetch(`http://127.0.0.1:${relay.port}/api/${names.map(encodeURIComponent).join("/")}`, {
    method,
    headers: { authorization: `Bearer ${adminToken}`, ...(id && { "idempotency-key": id }) },
    body: body ?? null
  })
  const answer = await response.text()
  // Only an outage is worth another try. A call that can never work would hold up all later changes.
  if (response.status >= 500) throw new Error(answer)
  if (!response.ok) console.error(`the relay refused a call: ${answer}`)
}

type Change = { type: string; room: string; journal: string; entry?: JsonEntry }

/** `room.journal` stores its values as JSON, but a client can store any bytes. */
const lineIn = (entry: JsonEntry): string | undefined => {
  try {
    const value: unknown = JSON.parse(entry.text ?? "")
    return typeof value === "string" ? value : undefined
  } catch {
    return undefined
  }
}

const handle = async ({ room, journal, entry }: Change): Promise<void> => {
  if (journal !== "chat") return
  // A reset: the journal was erased, and whatever it still holds comes again.
  if (entry === undefined) return index.clear()
  index.delete(entry.id)
  const line = lineIn(entry)
  if (line === undefined) return
  // The server's own lines come back too. They have no user.
  if (entry.user === undefined || !BANNED.test(line)) return void index.set(entry.id, line)
  const chat = ["rooms", room, "journals", journal]
  // The notice comes first: if the backend fails between the two calls, the line is still there to be sent again.
  // Its id follows from the line's, so it is stored only once.
  const noticeId = createHash("sha256").update(`${webhookSecret} ${entry.id}`).digest("hex")
  await callRelay("POST", chat, JSON.stringify(`A line by ${entry.user} was removed.`), noticeId)
  await callRelay("DELETE", [...chat, entry.id])
}

const receive = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
  // The signature covers the exact bytes, so it is checked before the JSON is parsed.
  const headers = request.headers as Record<string, string>
  const { changes } = new Webhook(webhookSecret).verify(await text(request), headers) as { changes: Array<Change> }
  for (const change of changes) await handle(change)
  response.writeHead(204).end()
}

const backend = createServer((request, response) =>
  (request.url === "/webhook" ? receive : logIn)(request, response).catch((error) =>
    response.writeHead(error instanceof WebhookVerificationError ? 401 : 500).end()
  )
)
await once(backend.listen(0, "127.0.0.1"), "listening")
// Only a server on a pipe has a string for its address.
const backendUrl = `http://127.0.0.1:${(backend.address() as AddressInfo).port}`

// The relay. `floodmesh relay --database chat.db --webhook URL` does the same, with the secrets in its environment.

const authorize = async ({ login = "", room }: LoginRequest): Promise<Access | false> => {
  try {
    const { payload } = await jwtVerify<{ sub: string; exp: number; rooms: Array<string> }>(login, jwtKey)
    return payload.rooms.includes(room) && { user: payload.sub, expiresAt: payload.exp * 1000 }
  } catch (error) {
    // Access that has expired has the client try again with a new login. `false` is final.
    return error instanceof errors.JWTExpired && { expiresAt: 0 }
  }
}

const scope = Effect.runSync(Scope.make())
const relay = await Effect.gen(function* () {
  return yield* WebSocketRelay.make({
    port: 0,
    authorize,
    database: yield* MemoryDatabase.make,
    adminToken: Redacted.make(adminToken),
    webhook: { url: `${backendUrl}/webhook`, secret: Redacted.make(webhookSecret) }
  })
}).pipe(Scope.extend(scope), Effect.runPromise)

// Two users.

const enter = (cookie: string) =>
  join(`${relay.url}/lobby`, {
    login: async () => (await fetch(`${backendUrl}/login`, { headers: { cookie } })).text()
  })
const [ada, bob] = [enter("session=a1"), enter("session=b2")]
const chat = ada.journal("chat")

await chat.append("hello")
await bob.journal("chat").append("you are all turnips")

const isOver = (): boolean => index.size === 2 && chat.entries.get().some(({ state }) => state === "removed")
while (!isOver()) await new Promise((resolve) => setTimeout(resolve, 20))

console.log("ada sees:")
for (const { position, user = "the server", data = "(removed)" } of chat.entries.get()) {
  console.log(`  ${position}. ${user}: ${data}`)
}
console.log(`the backend can search: ${[...index.values()].join(" | ")}`)

await Promise.all([ada.close(), bob.close()])
await Effect.runPromise(Scope.close(scope, Exit.void))
backend.close()
