/**
 * Makes `instanceof type` true for instances from any copy of this package, since one program can load both the ES
 * module and the CommonJS build. Users' subclasses keep the ordinary test. An error class also gets its name.
 * Call it in a static field marked as pure, so that bundlers can still drop a class that is not used.
 */
export function brand(type: { readonly prototype: object }, name: string): symbol {
  const mark = Symbol.for(`yamlwright.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: { readonly prototype: object }, value: unknown): boolean {
      if (typeof value !== "object" || value === null) return false;
      return this === type ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
  if (type.prototype instanceof Error) type.prototype.name = name;
  return mark;
}
