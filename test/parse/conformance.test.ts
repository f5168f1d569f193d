import { expect, test } from "vitest";
import * as YAML from "yaml";
import { load, loadAll, YamlError } from "yamlwright";
import { corpus, dataSet, describeWithData } from "../support/data";
import { eventText } from "../support/events";

/** A loaded value in the form that the suite's JSON gives it. */
function asJson(value) {
  if (value instanceof Set) return Object.fromEntries([...value].map((member) => [member, null]));
  if (value instanceof Map) return [...value].map(([key, item]) => ({ [key]: asJson(item) }));
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(asJson);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asJson(item)]));
}

describeWithData("yaml-test-suite", () => {
  test.each(dataSet("yaml-test-suite"))("$id $name", ({ yaml, error, events, json }) => {
    if (error) {
      expect(() => eventText(yaml)).toThrow(YamlError);
      expect(() => loadAll(yaml)).toThrow(YamlError);
      return;
    }
    expect(eventText(yaml)).toBe(events);
    if (!json) return;
    // The suite keeps the line breaks of base64 text, which bytes do not have.
    const unwrapped = (_, item) => (yaml.includes("!!binary") && /^R0lG/.test(item) ? item.replace(/\s/g, "") : item);
    expect(asJson(loadAll(yaml, { unknownTags: "ignore" }))).toEqual(JSON.parse(JSON.stringify(json), unwrapped));
  });
});

describeWithData("scalar schemas", () => {
  const SPECIAL = {
    "true()": true,
    "false()": false,
    "null()": null,
    "inf()": Infinity,
    "inf-neg()": -Infinity,
    "nan()": NaN,
  };
  test.each(dataSet("scalar-schemas"))("$schema $yaml", ({ schema, yaml, type, value }) => {
    const loaded = load(`--- ${yaml.replace("#empty", "")}`, { schema });
    if (type === "int" || type === "float") expect(loaded + 0).toBe(Number(value));
    else expect(loaded).toBe(type === "str" ? value : SPECIAL[value]);
  });
});

describeWithData("JSON", () => {
  test.each(dataSet("json-accept"))("$name", ({ text }) => {
    expect(load(text, { uniqueKeys: false })).toEqual(JSON.parse(text));
  });
});

describeWithData("corpus", () => {
  /** Our values in the form that the `yaml` package gives: it drops unknown tags and reads keys as typed values. */
  function likeThePeer(value) {
    if (typeof value === "bigint") return Number(value);
    if (value instanceof Uint8Array) return Buffer.from(value);
    if (value instanceof Map) return new Map([...value].map(([key, item]) => [likeThePeer(key), likeThePeer(item)]));
    return Array.isArray(value) ? value.map(likeThePeer) : value;
  }

  test.each(corpus())("$name loads as the yaml package loads it", ({ text }) => {
    const peerOptions = { merge: true, version: "1.2", schema: "core", logLevel: "silent" };
    // The peer forgets %TAG handles between documents, which Unity's files rely on.
    const peerText = text.includes("%TAG !u!") ? text.replaceAll("--- !u!", "--- !") : text;
    const expected = YAML.parseAllDocuments(peerText, peerOptions).map((doc) =>
      doc.toJS({ mapAsMap: true, maxAliasCount: -1 }),
    );
    expect(likeThePeer(loadAll(text, { schema: "core", unknownTags: "ignore", maps: "map" }))).toEqual(expected);
  });
});
