// Zod's `validate` first runs a schema as if it were synchronous, and drops any promise that it meets on the way. If
// that rejects, the process ends. So a schema that has callbacks is run here, where the promise can be caught.

import { cached } from "../../input/cached.js";
import { classOf } from "../../input/classes.js";
import { isObject } from "../../input/options.js";

/** The part of a Zod 4 schema that Zod offers to library authors. */
interface ZodCore {
  readonly def: Record<string, unknown>;
  run(payload: Payload, context: object): Payload | Promise<Payload>;
}

interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

/** Whether a schema has functions of its user's, and whether one of those is declared `async`. */
type Callbacks = "none" | "some" | "async";

const coreOf = (value: unknown): ZodCore | undefined => (value as { _zod?: ZodCore } | undefined)?._zod;
const known = /* @__PURE__ */ new WeakMap<ZodCore, Callbacks>();

function callbacksIn(root: ZodCore): Callbacks {
  let found: Callbacks = "none";
  const parts = new Set<object>([root.def]);
  for (const part of parts) {
    // Reading a default would call the function that makes it.
    for (const name of Object.keys(part).filter((key) => key !== "defaultValue")) {
      const value: unknown = Reflect.get(part, name);
      if (typeof value === "function" && /^(?:fn|getter|transform|reverseTransform)$/.test(name)) {
        if (classOf(value) === "AsyncFunction") return "async";
        found = "some";
      } else if (isObject(value)) {
        const def = coreOf(value)?.def;
        // A `superRefine` check does not expose its callback in its definition.
        if (def?.check === "custom") found = "some";
        if (def !== undefined || name === "shape" || Array.isArray(value)) parts.add(def ?? value);
      }
    }
  }
  return found;
}

/**
 * Runs a Zod 4 schema that may be asynchronous, and gives its promise, or its value if that passed. For any other
 * validator, and for a value that failed, it gives `undefined`.
 */
export function runZod(
  validator: object,
  value: unknown,
  direction: "forward" | "backward",
): Promise<unknown> | { readonly value: unknown } | undefined {
  const core = coreOf(validator);
  if (typeof core?.run !== "function") return undefined;
  const callbacks = cached(known, core, callbacksIn);
  if (callbacks === "none") return undefined;
  const result = core.run({ value, issues: [] }, { direction, async: callbacks === "async" || undefined });
  return "then" in result ? result : result.issues.length === 0 ? { value: result.value } : undefined;
}
