import type { Connect } from "./Connection.js"

export const connect: Connect = (url) => new WebSocket(url)
