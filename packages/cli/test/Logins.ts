/** JWTs for tests, and a relay's HTTP API. */
import { SignJWT } from "jose"

export const SECRET = "s".repeat(32)

/** The variables of a relay that asks for a JWT and serves the API. */
export const GUARDED = { FLOODMESH_JWT_SECRET: SECRET, FLOODMESH_ADMIN_TOKEN: "admin-token" }

export const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds

/** By default Ada's, for the lobby. */
export const sign = (claims = {}, key: Parameters<SignJWT["sign"]>[0] = Buffer.from(SECRET), header = {}) =>
  new SignJWT({ sub: "ada", exp: inSeconds(600), rooms: ["lobby"], ...claims })
    .setProtectedHeader({ alg: "HS256", ...header })
    .sign(key)

/** A client's variables. */
export const as = async (...args: Parameters<typeof sign>) => ({ FLOODMESH_LOGIN: await sign(...args) })

/** Calls a route of the lobby, and gives its JSON. */
export const call = async ({ port }: { port: string }, method: string, route: string, body?: string) => {
  const headers = { authorization: "Bearer admin-token" }
  const response = await fetch(`http://127.0.0.1:${port}/api/rooms/lobby/${route}`, { method, body, headers })
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}
