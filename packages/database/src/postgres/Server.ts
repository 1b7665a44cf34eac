/** Connections to a Postgres server. They keep no state between transactions, so a pooler may stand in between. */
import { DatabaseError } from "@floodmesh/core/database"
import type postgres from "postgres"
import type { Connection } from "../Pool.js"
import type { Row, Run } from "../Sql.js"
import { render } from "./Literals.js"

export interface Server {
  /** The URL without its user, password and options. */
  readonly name: string
  readonly connect: (onNotify?: (payload: string) => void) => PostgresConnection
}

export interface PostgresConnection extends Connection {
  /** The process that the other end named when we connected. A pooler makes up a number of its own. */
  readonly processId: () => number | undefined
}

/** One connection to the server. Once it is lost it stays lost, so that no transaction goes on over a new one. */
interface Session {
  readonly client: postgres.Sql
  readonly reserved: Promise<postgres.ReservedSql>
}

export const isPostgresUrl = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location)

const nameOf = (url: string): string => {
  const [, hosts = "", path = "", query = ""] = /^\w+:\/\/(?:[^/?]*@)?([^/?]*)([^?]*)(.*)$/s.exec(url) ?? []
  // A / or ? in a password ends that part of the URL early, and pieces of the password would be taken for the host.
  const areHosts = hosts.split(",").every((host) => /^([\w.%-]*|\[[\w:.%]+\])(:\d+)?$/.test(host))
  const hasStrayAt = path.includes("@") || /^[^=]*@/.test(query)
  if (isPostgresUrl(url) && areHosts && !hasStrayAt) return `postgres://${hosts}${path}`
  throw new DatabaseError({
    message:
      "The URL of a Postgres database must look like postgres://user:password@host:5432/name. Any / ? or % in the password must be percent-encoded."
  })
}

const reasonOf = (cause: unknown): string => {
  // When every address of a host refuses, Node's error has only a code.
  const { message, code }: { message?: unknown; code?: unknown } = Object(cause)
  return String(message || code)
}

/** Checks the URL and loads the driver. It does not connect yet. */
export const findServer = async (url: string): Promise<Server> => {
  const name = nameOf(url)
  const { default: driver } = await import("postgres").catch((cause) => {
    throw new DatabaseError({ message: 'Postgres needs the package "postgres", which could not be loaded.', cause })
  })

  const connect: Server["connect"] = (onNotify) => {
    let current: Session | undefined
    let processId: number | undefined

    const start = (): Session => {
      const options = {
        max: 1,
        max_lifetime: null,
        prepare: false,
        fetch_types: false,
        connection: { application_name: "floodmesh" },
        onnotice: () => {},
        onnotify: (_: string, payload: string) => onNotify?.(payload),
        onclose: () => void (current?.client === client && end())
      }
      const client = driver(url.replace(/^\w+/, "postgres"), options)
      return { client, reserved: client.reserve() }
    }

    /** Closing the socket makes the server roll back, and is the only thing that works when it does not answer. */
    const end = async (): Promise<void> => {
      const session = current
      current = undefined
      await session?.client.end({ timeout: 0 })
    }

    const lend = (): Run => {
      let session: Session | undefined
      return async (statements) => {
        const needed = statements.filter(({ input }) => input?.rows.length !== 0)
        const text = needed.map(render).join(";\n")
        try {
          session ??= current ??= start()
          const answer = await (await session.reserved).unsafe(text).values()
          processId = answer.state?.pid ?? processId
          // For several statements the driver gives a list of results, which its types do not say.
          const results = (text.includes(";") ? answer : [answer]) as ReadonlyArray<ReadonlyArray<Row>>
          let count = 0
          return statements.map(({ sql, input }) => {
            if (input?.rows.length === 0) return []
            count += sql.split(";").length
            return results[count - 1] ?? []
          })
        } catch (error) {
          // The driver's own error holds the whole query, and with it what the app stored, so it is not passed on.
          const cause = Object.assign(new Error(reasonOf(error)), { code: Object(error).code })
          throw new DatabaseError({ message: `The database ${name} failed: ${cause.message}`, cause })
        }
      }
    }

    const close = async (): Promise<void> => {
      const session = current
      current = undefined
      // With its connection given back, the driver says goodbye to the server before it closes the socket.
      await session?.reserved.then((reserved) => reserved.release()).catch(() => {})
      await session?.client.end({ timeout: 1 })
    }

    return { lend, reset: end, close, processId: () => processId }
  }
  return { name, connect }
}
