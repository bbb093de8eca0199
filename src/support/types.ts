/** Flattens an intersection or a mapped type, so that an editor shows its members. */
export type Simplify<Shape> = { [Key in keyof Shape]: Shape[Key] } & {}

/** An object type with no known members. */
export type Empty = Record<never, never>

/** `A & B` for `A | B`. */
export type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never
