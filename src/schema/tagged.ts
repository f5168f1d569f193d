import { brand } from "../errors/brand.js";
import { fullTag } from "./tag-names.js";

/** A value under a tag that has no definition, such as `!Ref Vpc`. It is written back with its tag. */
export class Tagged<T = unknown> {
  /** The tag in full: `!Ref`, or `tag:yaml.org,2002:python/tuple` for `!!python/tuple`. */
  tag: string;
  /** A scalar's text, or a collection's value. */
  value: T;

  constructor(tag: string, value: T) {
    if (typeof tag !== "string" || tag === "") throw new TypeError('A tag must be a string such as "!Ref".');
    this.tag = fullTag(tag);
    this.value = value;
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(Tagged, "Tagged");
}
