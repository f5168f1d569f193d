/**
 * Makes `instanceof type` true for instances from any copy of this package, since one program can load both the ES
 * module and the CommonJS build. Users' subclasses keep the ordinary test. An error class also gets its name. With
 * `shown`, Node's console prints what it returns instead of the instance's own fields. Call it in a static field marked
 * as pure, so that bundlers can still drop a class that is not used.
 */
export function brand(
  type: { readonly prototype: object },
  name: string,
  shown?: (instance: object) => object,
): symbol {
  const mark = Symbol.for(`yamlwright.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: { readonly prototype: object }, value: unknown): boolean {
      if (typeof value !== "object" || value === null) return false;
      return this === type ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
  // Assigning it would fail where `Error.prototype` is frozen.
  if (type.prototype instanceof Error)
    Object.defineProperty(type.prototype, "name", { value: name, writable: true, configurable: true });
  if (shown !== undefined) {
    Object.defineProperty(type.prototype, Symbol.for("nodejs.util.inspect.custom"), {
      value(
        this: object,
        depth: number | null,
        options: object,
        inspect: (value: unknown, options: object) => string,
      ): string {
        const label = this.constructor.name;
        return (depth ?? 0) < 0 ? `[${label}]` : `${label} ${inspect(shown(this), { ...options, depth })}`;
      },
    });
  }
  return mark;
}
