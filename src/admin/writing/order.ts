/**
 * Tries each item, and tries again those that fail while any succeeds: one may need another to go first, as a child
 * does its parent. `attempt` gives the reason for a failure. The reasons that remain are returned.
 */
export async function inWorkableOrder<Item, Reason>(
  items: readonly Item[],
  attempt: (item: Item) => Promise<Reason | undefined>,
): Promise<Reason[]> {
  // Turning round after each pass does a chain in two, whichever way it was listed.
  for (let waiting = items; ; ) {
    const failed = new Map<Item, Reason>()
    for (const item of waiting) {
      const reason = await attempt(item)
      if (reason !== undefined) failed.set(item, reason)
    }
    if (failed.size === 0 || failed.size === waiting.length) return [...failed.values()]
    waiting = [...failed.keys()].reverse()
  }
}
