/** The value under a key, made and kept if there is none. */
export function getOrInsert<Key, Value>(
  map: { has(key: Key): boolean; get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  const known = map.get(key)
  if (known !== undefined) return known
  if (!map.has(key)) map.set(key, make())
  return map.get(key) as Value
}
