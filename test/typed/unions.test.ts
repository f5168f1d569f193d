import { describe, expect, test } from "vitest";
import { decode, safeDecode, t } from "yamlwright";
import { z } from "zod";
import { placesIn } from "../support/typed.js";

const host = t.string();
const port = t.int();
const Short = t.struct({ host });
const Long = t.struct({ host, port });
const zodShort = z.object({ host: z.string() });
const zodLong = z.object({ host: z.string(), port: z.number() });

describe.each([
  ["structs", Short, Long],
  ["an inline struct", Short, t.struct({ host, more: t.struct({ port }).inline() })],
  ["validators", zodShort, zodLong],
  ["a validator and a struct", zodShort, Long],
  ["a struct and a validator", Short, zodLong],
  ["a union in the union", Short, t.union([t.struct({ url: host }), t.lazy(() => Long)])],
])("a member does not win by ignoring a key: %s", (_name, short, long) => {
  test.each([
    ["at the top", (type) => type, (text) => text, "port"],
    ["in a field", (type) => t.struct({ db: type }), (text) => `db: ${text}`, "db.port"],
    ["in a list", (type) => t.array(type), (text) => `- ${text}`, "0.port"],
    ["in a record", (type) => t.record(type), (text) => `a: {<<: ${text}}`, "a.port"],
  ])("%s", (where, wrap, write, path) => {
    // A union below the top holds its own contest, and takes no part in this one.
    if (_name === "a union in the union" && where !== "at the top") {
      expect(placesIn(write("{host: a, port: 80x}"), wrap(t.union([short, long])))).toHaveLength(1);
      return;
    }
    for (const members of [
      [short, long],
      [long, short],
    ]) {
      const type = t.union(members.map(wrap));
      expect(placesIn(write("{host: a, port: 80x}"), type).map((place) => place.split(" ")[2])).toEqual([path]);
      expect(JSON.stringify(decode(write("{host: a, port: 80}"), type))).toContain('"port":80');
      expect(JSON.stringify(decode(write("{host: a, other: 1}"), type))).toContain('{"host":"a"}');
    }
  });
});

test.each([
  ["an enum rules it out", t.struct({ host, port, kind: t.enum(["tcp"]) }), "80x"],
  ["a literal rules it out", t.struct({ host, port, kind: z.literal("tcp") }), "80x"],
  ["an inline enum rules it out", t.struct({ host, port, of: t.struct({ kind: t.enum(["tcp"]) }).inline() }), "80x"],
  ["its own literal rules a validator out", zodLong.extend({ kind: z.literal("tcp") }), "80x"],
  ["it names no key", t.record(port), "80x"],
])("a better-fitting member gives way if %s", (_why, long, written) => {
  expect(decode(`host: a\nkind: unix\nport: ${written}`, t.union([long, Short]))).toEqual({ host: "a" });
});

test.each([
  ["it lacks another key", t.struct({ host, port, user: host }), "host: a\nport: 80", "missing-key"],
  ["another value is wrong", t.struct({ host: t.int(), port }), "host: a\nport: 80", "wrong-type"],
])("a smaller member drops no key of a larger one, even if %s", (_why, long, text, code) => {
  for (const members of [
    [long, Short],
    [Short, long],
  ])
    expect(safeDecode(text, t.union(members))).toMatchObject({ ok: false, errors: [{ code }] });
});

test.each([
  ["3.10", "3.10"],
  ["2.0", "2.0"],
  ["007", "007"],
  ["12e45", "12e45"],
  ["0.12345678901234567890", "0.12345678901234567890"],
  ["3.1", 3.1],
  ["80", 80],
  ["0x10", 16],
  ["1.0e-7", 1e-7],
])("%s goes to a string that is listed first only if it would lose digits", (text, value) => {
  expect(decode(text, t.union([t.string(), t.float()]))).toBe(value);
  expect(decode(text, z.union([z.string(), z.number()]))).toBe(value);
  expect(decode(text, t.union([t.float(), t.string()]))).toBe(Number(text));
  expect(decode(text, z.union([z.number(), z.string()]))).toBe(Number(text));
});

test("a member that keeps the key may take what another refuses", () => {
  const type = t.union([Short, Long, t.struct({ host, port: t.string() })]);
  expect(decode("host: a\nport: 80x", type)).toEqual({ host: "a", port: "80x" });
  expect(decode("host: a\nport: 80x", t.union([Long, t.record(host)]))).toEqual({ host: "a", port: "80x" });
});
