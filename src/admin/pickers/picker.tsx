import type { JSX } from '../../view/index.js'
import type { Offer } from './choices.js'

type PickerProps = Pick<JSX.IntrinsicElements['select'], 'id' | 'class' | 'multiple' | 'aria-label'> & {
  readonly name: string
  readonly offer: Offer
  readonly placeholder?: string
}

/** A select that JavaScript makes searchable. Without that, a record that is not listed is given by its key. */
export function Picker({
  offer: { url, selected, choices, hasMore },
  placeholder = '',
  ...attributes
}: PickerProps): JSX.Element {
  const others = choices.filter(({ value }) => !selected.some((choice) => choice.value === value))
  return (
    <>
      <select class="form-select" {...attributes} data-widget="picker" data-url={url} data-placeholder={placeholder}>
        {!attributes.multiple && <option value="">{placeholder}</option>}
        {[...selected, ...others].map((choice) => (
          <option value={choice.value} selected={selected.includes(choice)}>
            {choice.text}
          </option>
        ))}
      </select>
      {hasMore && (
        <input
          name={attributes.name}
          class="form-control without-script mt-1"
          placeholder="Or type its key"
          aria-label="Or type its key"
        />
      )}
    </>
  )
}
