import { type ReactNode, useId } from "react"

interface Props {
  readonly label: string
  /** What the switch does. */
  readonly note: string
  readonly isOn: boolean
  readonly onTurn: (isOn: boolean) => void
}

/** An on/off switch with a line of explanation. */
export const Switch = ({ label, note, isOn, onTurn }: Props): ReactNode => {
  const id = useId()
  return (
    <div className="switch">
      <label>
        <input
          type="checkbox"
          role="switch"
          aria-checked={isOn}
          aria-describedby={id}
          checked={isOn}
          onChange={({ target }) => onTurn(target.checked)}
        />
        {label}
      </label>
      <small id={id}>{note}</small>
    </div>
  )
}
