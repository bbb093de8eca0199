export function quantile(values, share) {
  return values.toSorted((left, right) => left - right)[Math.round((values.length - 1) * share)]
}

/** `1.10 (1.02–1.21)`: the median, and the range. */
export function withSpread(values) {
  const [least, median, most] = [0, 0.5, 1].map((share) => quantile(values, share).toFixed(2))
  return `${median} (${least}–${most})`
}

export async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}
