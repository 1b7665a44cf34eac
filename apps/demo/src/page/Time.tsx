import type { ReactNode } from "react"

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "short" })
const DAY_AND_CLOCK = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit"
})

/** A time of day, with the date unless it is today's. */
export const Time = ({ millis }: { readonly millis: number }): ReactNode => {
  const date = new Date(millis)
  // A pending line has the time that its author claims, which may be no date at all.
  if (Number.isNaN(date.getTime())) return null
  const format = date.toDateString() === new Date().toDateString() ? CLOCK : DAY_AND_CLOCK
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {format.format(date)}
    </time>
  )
}
