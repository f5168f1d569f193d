// Every way of reading a document asks rules/, so they must all see the same members.
import { describe, expect, test } from "vitest";
import { decode, dump, load, loadAll, Path, parseDocument, query, t, YamlError } from "yamlwright";
import { run } from "../support/cli";
import { runs, SEED } from "../support/fuzz";
import { seeded } from "../support/random";

const KEYS = ["a", "b", "c", "'a'", '"b"', "1", '"1"', "true", '"<<"', "? ", "__proto__", "!!str c"];
const SCALARS = ["x", "y", "2", "0x10", "yes", "'3'", "null", "1.5", "!t v", "012"];

/** A flow mapping whose keys often repeat, with aliases and every form of merge. */
function generate({ int, chance, pick }, repeats) {
  const anchors = { any: [], mapping: ["shared"], key: [] };
  let count = 0;
  const anchored = (text, ...kinds) => {
    if (!chance(0.4)) return text;
    const name = `n${count++}`;
    for (const kind of kinds) anchors[kind].push(name);
    return `&${name} ${text}`;
  };
  const source = (depth) => (chance(0.8) ? `*${pick(anchors.mapping)} ` : mapping(depth + 1));
  const merge = (depth) =>
    `${chance(0.9) ? "<<" : "!!merge <<"}: ${chance(0.6) ? source(depth) : `[${source(depth)}, ${source(depth)}]`}`;
  function mapping(depth) {
    const keys = Array.from({ length: depth > 2 ? int(2) : 1 + int(5) }, () => (chance(0.3) ? "<<" : pick(KEYS)));
    const entries = (repeats ? keys : [...new Set(keys)]).map((key) => {
      if (key === "<<") return merge(depth);
      const isAlias = anchors.key.length > 0 && chance(0.05);
      const written = isAlias ? `*${pick(anchors.key)} ` : key === "a" ? anchored(key, "key") : key;
      return `${written}: ${value(depth)}`;
    });
    return anchored(`{${entries.join(", ")}}`, "any", "mapping");
  }
  function value(depth) {
    if (anchors.any.length > 0 && chance(0.15)) return `*${pick(anchors.any)} `;
    if (depth > 2 || chance(0.45)) return anchored(pick(SCALARS), "any");
    return chance(0.8) ? mapping(depth + 1) : `[${value(depth + 1)}, ${value(depth + 1)}]`;
  }
  return `{own: &shared {a: 0, c: {b: 0}}, top: ${mapping(0)}}\n`;
}

const OPTIONS = [
  {},
  { merge: false },
  { uniqueKeys: false },
  { merge: false, uniqueKeys: false },
  { maps: "map" },
  { maps: "map", uniqueKeys: false },
  { schema: "yaml-1.1", uniqueKeys: false },
  { schema: "json" },
  { schema: "go-yaml", maps: "map", merge: false },
  { schema: "failsafe", maps: "map", uniqueKeys: false },
  { integers: "bigint", uniqueKeys: false },
  { integers: "number", lenient: true, firstDocument: true, requireDocument: true },
  { unknownTags: "keep", uniqueKeys: false },
  { references: ["r: &shared {a: 0, c: {b: 0}}"], uniqueKeys: false },
].map((options) => ({ unknownTags: "ignore", ...options }));

function outcome(read) {
  try {
    return { value: read() };
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    return { code: error.code };
  }
}

/** Data as lists of pairs, so that a comparison sees the order of keys. Objects put keys such as "1" first. */
function pairs(value) {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if ("tag" in value) return value.value;
  if (Array.isArray(value)) return value.map(pairs);
  const entries =
    value instanceof Map ? [...value].map(([key, item]) => [String(key ?? ""), item]) : Object.entries(value);
  const ordered = entries.toSorted(([a], [b]) => Number(b === "1") - Number(a === "1"));
  return ordered.map(([key, item]) => [key, pairs(item)]);
}

const fromJson = (text) => pairs(load(text, { maps: "map", uniqueKeys: false }));
/** JSON names its keys, so it cannot hold both `1` and `"1"` of a `Map`. */
const named = (value) => fromJson(dump(value, { json: true }));
const leaves = (values) =>
  values
    .filter((value) => typeof value !== "object" || value === null)
    .map(String)
    .sort();

describe.each(OPTIONS)("under %j", (options) => {
  const random = seeded(SEED);
  const texts = Array.from({ length: runs(250) }, (_, index) => generate(random, index % 2 === 0)).map((text) =>
    options.references ? text.replace("&shared", "") : text,
  );
  const keepsTags = options.unknownTags === "keep";

  test("load, documents, paths, decode and JSON output agree", () => {
    let loaded = 0;
    for (const text of texts) {
      const { value, code } = outcome(() => load(text, options));
      const parsed = outcome(() => parseDocument(text, options));
      const decoded = outcome(() => decode(text, t.record(t.unknown()), options));
      expect([parsed.code, decoded.code !== undefined], text).toEqual([code, code !== undefined]);
      if (code !== undefined) continue;
      loaded++;
      const doc = parsed.value;
      expect(pairs(doc.get("$")), text).toEqual(pairs(value));
      expect(pairs(decoded.value), text).toEqual(pairs(value));
      const scalars = (matches) =>
        leaves(matches.filter(({ node }) => node.kind === "scalar").map(({ node }) => node.value));
      const expected = leaves(query(value, "$..*").map((part) => (keepsTags && part?.tag ? part.value : part)));
      expect(scalars(doc.select("$..*")), text).toEqual(expected);
      expect(scalars(Path.parse("$..*").select(doc.root)), text).toEqual(expected);
      for (const path of ["top.a", "top.c.b", "top['1']", "top.b.a", "top['<<']"]) {
        expect(pairs(doc.get(path)), `${path} of ${text}`).toEqual(pairs(query(value, path)[0]));
        const starts = (matches) => matches.map(({ node }) => node.start);
        expect(starts(Path.parse(path).select(doc.root)), `${path} of ${text}`).toEqual(starts(doc.select(path)));
      }
      if (options.maps !== "map") {
        const record = decode(text, t.struct({ top: t.record(t.unknown()) }), options);
        expect(pairs(record.top), text).toEqual(pairs(value.top));
      }
      const isJson = !text.includes("!t") && (options.maps !== "map" || !text.includes("? "));
      if (isJson) expect(named(doc), text).toEqual(named(value));
    }
    expect(loaded).toBeGreaterThan(texts.length / 5);
  });

  test.skipIf(options.references || options.firstDocument)("the json command agrees", () => {
    // The names that JSON gives the keys of a `Map` are as they are written, so only those that print alike are kept.
    const sound = texts.filter(
      (text) => !outcome(() => load(text, options)).code && !(options.maps && /"1"|\? /.test(text)),
    );
    const input = sound.join("---\n");
    const items = Object.entries(options).map(
      ([name, value]) => `${name.replace(/[A-Z]/, "-$&").toLowerCase()}=${value}`,
    );
    const { stdout, status } = run(["json", "-o", ["schema=core", ...items, "unknown-tags=ignore"].join(",")], {
      input,
    });
    expect(status).toBe(0);
    expect(stdout.trimEnd().split("\n").map(fromJson)).toEqual(
      loadAll(input, { ...options, unknownTags: "ignore" }).map(pairs),
    );
  });
});
