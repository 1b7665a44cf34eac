import type { ReactNode } from "react"
import { HUES } from "../Room.js"
import { Avatar } from "./Avatar.js"
import { tint } from "./Persons.js"
import { MAX_NAME_LENGTH } from "./Profile.js"
import { useSelf } from "./SelfProvider.js"

/** The visitor's name and colour. Others see each change as it is made. */
export const ProfileForm = (): ReactNode => {
  const { card, update } = useSelf()
  const { name, hue } = card
  return (
    <section className="profile" aria-label="You">
      <div className="row">
        <Avatar name={name} hue={hue} />
        <input
          aria-label="Your name"
          placeholder="Your name"
          autoComplete="nickname"
          maxLength={MAX_NAME_LENGTH}
          value={name}
          onChange={({ target }) => update({ name: target.value.slice(0, MAX_NAME_LENGTH) })}
        />
      </div>
      <div className="hues" role="radiogroup" aria-label="Your colour">
        {Object.entries(HUES).map(([colour, value]) => (
          <input
            key={colour}
            type="radio"
            name="hue"
            aria-label={colour}
            style={tint(value)}
            checked={value === hue}
            onChange={() => update({ hue: value })}
          />
        ))}
      </div>
    </section>
  )
}
