/** A `Map` or a `WeakMap`. */
interface Cache<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value under a key, which `make` gives the first time. It may be `undefined`. */
export function cached<K, V>(cache: Cache<K, V>, key: K, make: (key: K) => NoInfer<V>): V {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as V;
  const value = make(key);
  cache.set(key, value);
  return value;
}
