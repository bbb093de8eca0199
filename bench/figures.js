export function quantile(values, share) {
  return values.toSorted((left, right) => left - right)[Math.round((values.length - 1) * share)]
}

/** `1.10 (1.02–1.21)`: the median, and the quartiles on either side. */
export function withSpread(values) {
  const [least, median, most] = [0.25, 0.5, 0.75].map((share) => quantile(values, share).toFixed(2))
  return `${median} (${least}–${most})`
}

export async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}
