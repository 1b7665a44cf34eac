import { connect } from "@floodmesh/client"

const heard = []

const joinAll = async (url: string, length = 100) => {
  let logins = 0
  const login = () => JSON.stringify({ user: "ada", spectate: true, info: ++logins })
  const connection = connect(url, { login })
  const rooms = Array.from({ length }, (_, i) => connection.join(`room-${i}`))
  const stage = connection.join("stage", { spectator: true })
  stage.onMessage(({ user }) => heard.push(user))
  await Promise.all([stage, ...rooms].map(({ ready }) => ready))
  return { rooms: rooms.filter(({ status }) => status.get().state === "online").length, logins }
}

addEventListener("pageshow", ({ persisted }) => Object.assign(globalThis, { isRestored: persisted }))

Object.assign(globalThis, { heard, joinAll })
