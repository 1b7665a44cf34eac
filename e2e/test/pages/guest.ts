import * as ManagedRuntime from "effect/ManagedRuntime"
import { meet, member } from "./Meeting.js"

// The node lives as long as the page, so that its link outlasts the other end's part.
const guest = (url: string, secret?: string) => ManagedRuntime.make(member(url, secret)).runPromise(meet("the page"))

Object.assign(globalThis, { guest })
