/** An app server issues JWTs, and a relay turns them into rights. Ada writes, and Bob reads until he is kicked. */
import { randomBytes, randomUUID } from "node:crypto"
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { type Access, Broadcast, type LoginRequest, type Message } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Console, Effect, Layer, Stream } from "effect"
import { errors, jwtVerify, SignJWT } from "jose"

/** The app server signs with it, and the relay verifies. */
const key = randomBytes(32)

/** Stands for the sessions that the app has already, by their cookie. */
const sessions = new Map([
  ["session=a1", { user: "ada", publish: true }],
  ["session=b2", { user: "bob", publish: false }]
])

const app = createServer(async (request, response) => {
  const session = sessions.get(request.headers.cookie ?? "")
  if (session === undefined) return void response.writeHead(401).end()
  const jwt = new SignJWT({ sub: session.user, rooms: ["lobby"], publish: session.publish, jti: randomUUID() })
  response.end(await jwt.setProtectedHeader({ alg: "HS256" }).setExpirationTime("5 minutes").sign(key))
})
await once(app.listen(0, "127.0.0.1"), "listening")
// Only a server on a pipe has a string for its address.
const loginUrl = `http://127.0.0.1:${(app.address() as AddressInfo).port}/login`

type Claims = { sub: string; exp: number; rooms: Array<string>; publish: boolean }

const authorize = async ({ login = "", room }: LoginRequest): Promise<Access | false> => {
  try {
    const { payload } = await jwtVerify<Claims>(login, key, { algorithms: ["HS256"], requiredClaims: ["exp"] })
    const { sub, exp, rooms, publish } = payload
    return rooms.includes(room) && { user: sub, publish, expiresAt: exp * 1000 }
  } catch (error) {
    // Access that has expired has the client try again with a new login. `false` is final.
    return error instanceof errors.JWTExpired && { expiresAt: 0 }
  }
}

const join = Effect.fnUntraced(function* (url: string, cookie: string) {
  const login = (): Promise<string> => fetch(loginUrl, { headers: { cookie } }).then((response) => response.text())
  const transport = yield* Layer.build(WebSocketTransport.layer({ urls: [`${url}/lobby`] }))
  const node = yield* Effect.provide(Broadcast.make({ login }), transport)
  yield* node.awaitPeers(1)
  return node
})

const show = ({ user, server, data }: Message): Effect.Effect<void> =>
  Console.log(`bob hears ${server ? "the server" : user}: ${new TextDecoder().decode(data)}`)

await Effect.gen(function* () {
  const relay = yield* WebSocketRelay.make({ port: 0, authorize })
  const ada = yield* join(relay.url, "session=a1")
  const bob = yield* join(relay.url, "session=b2")
  const hearOne = Stream.runForEach(Stream.take(yield* bob.subscribe(), 1), show)

  yield* ada.publish(Buffer.from("hello"))
  yield* hearOne

  const forbidden = yield* Effect.flip(bob.publish(Buffer.from("hello to you")))
  yield* Console.log(`bob cannot publish: ${forbidden}`)

  yield* relay.publish("lobby", Buffer.from("time to go, bob"))
  yield* hearOne

  yield* relay.kick("lobby", "bob")
  yield* Stream.runForEach(bob.events, (event) =>
    event._tag === "LinkDown" ? Console.log(`bob is out: ${event.reason}`) : Effect.void
  )
  const peers = yield* relay.peers("lobby")
  yield* Console.log(`still in the lobby: ${peers.map(({ user }) => user).join(", ")}`)
}).pipe(Effect.scoped, Effect.runPromise)

app.close()
