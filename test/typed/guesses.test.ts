// Values that have two likely readings.
import { expect, test } from "vitest";
import { decode, decodeAll, decodeLayers, t } from "yamlwright";
import { z } from "zod";
import { errorsIn } from "../support/typed.js";

const Server = t.struct({ host: t.string().default("a"), verifyTls: t.boolean().default(false) });
const DEFAULTS = { host: "a", verifyTls: false };
const Peer = t.union([
  t.struct({ host: t.string() }),
  t.struct({ host: t.string(), tls: t.boolean(), cert: t.string() }),
]);

test.each([
  ["verify_tls: true", Server, "unknown-key"],
  ["hots: b", Server, "unknown-key"],
  ["hots: b", z.object({ host: z.string().optional() }), "unknown-key"],
  ["host: a\ntls: true", Peer, "missing-key"],
  ["30", t.duration(), "wrong-type"],
  ["0644", t.int(), "invalid-value"],
  ["0644", z.number(), "invalid-value"],
])("%j is a mistake", (text, type, code) => {
  expect(errorsIn(text, type).map((error) => error.code)).toEqual([code]);
});

test.each([
  ["colour: red", Server, {}, DEFAULTS],
  ["host: b\nhosts: [c]", Server, {}, { ...DEFAULTS, host: "b" }],
  ["hots: b", Server, { knownFields: false }, DEFAULTS],
  ["3.10", t.union([t.string(), t.float()]), {}, "3.10"],
  ["3.10", z.union([z.string(), z.number()]), {}, "3.10"],
  ["3.10", t.union([t.float(), t.string()]), {}, 3.1],
  ["3.5", t.union([t.string(), t.float()]), {}, 3.5],
  ["0", t.duration(), {}, 0],
  ["30", t.duration({ unit: "s" }), {}, 30_000],
  ["0644", t.int(), { schema: "yaml-1.1" }, 420],
  ["0644", t.int(), { schema: "core" }, 644],
  ["%YAML 1.1\n---\n0644", t.int(), {}, 420],
  ["0644", t.string(), {}, "0644"],
])("%j is read", (text, type, options, value) => {
  expect(decode(text, type, options)).toEqual(value);
});

test("an empty document after a final --- is none", () => {
  expect(decodeAll("host: b\n---\n", Server)).toEqual([{ ...DEFAULTS, host: "b" }]);
});

test.each([
  ["db:\n  # host: b\n", { host: "a" }],
  ["db: null\n", null],
])("the layer %j", (layer, db) => {
  expect(decodeLayers(["db: {host: a}", layer], t.struct({ db: t.record(t.string()).nullable() }))).toEqual({ db });
});

test("a misspelt key of a layer is a mistake, though an earlier layer has the right one", () => {
  expect(() => decodeLayers(["host: a", "hots: b"], Server)).toThrow(/Did you mean "host"/);
});
