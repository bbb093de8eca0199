/** The numbers of `count` models in a ring: each belongs to the one before it, and has many of the one after. */
export function ring(count) {
  return Array.from({ length: count }, (_, own) => ({
    own,
    parent: (own + count - 1) % count,
    child: (own + 1) % count,
  }))
}
