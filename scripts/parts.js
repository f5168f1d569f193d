// What each lazily loaded part holds. The first pattern that matches a binding's `file#name` claims it, and one that
// none matches is in the entry. See split.js.

/** The library's entry holds what a successful `load` needs, and the classes of nodes, which `dump` asks about. */
export const LIBRARY_PARTS = {
  diagnose:
    /^src\/(?:diagnose\/|errors\/(?:excerpt|nearest|display|mask|secret-names)|rules\/errors)|#(?:repeatedKey|tagError|badEncoding|tooLarge|placeOf|placeName|messageOf|inFull|setWording|lineStartsOf|lineIndexAt|positionAt|extentOf|tooManyErrors|capped|listingErrors|Probe|firstStop)$/,
  extras:
    /^src\/(?:load\/(?:tags|variables|template|conceal|value-finder|readings)|input\/front-matter|schema\/(?:binary|timestamp|spelling))|#(?:decodeWide|fingerprint|typedIdentity|readTagged|tapesOf)$/,
  format: /^src\/(?:dump\/(?:formatter|prettier)|rules\/ignore)|#formatterFor$/,
  dump: /^src\/dump\/(?!parse-options)/,
  recover: /^src\/(?:recover|report)\/|^src\/tree\/tokens/,
  merge: /^src\/(?:merge\/|compare\/(?:lines|versions|comparison|identity|resources|tape-ids|pairing|order|slots))/,
  compare: /^src\/compare\//,
  edit: /^src\/(?:edit\/|document\/(?:encode-into|dump-over))/,
  typed: /^src\/typed\//,
  stream: /^src\/stream\/|^src\/dump\/parse-options/,
  tree: /^src\/(?:path\/|tree\/(?!nodes)|rules\/(?:members|entries|comments|check-keys|directives|empty-document|json-text|octal|overlay)|parse\/gaps|errors\/key-path|document\/|rules\/anchors.ts#AnchorNames|input\/classes.ts#isPlainObject|load\/parsed.ts#(?!parsedOf))/,
};

/** The entry of the commands holds what each of them needs to read its arguments and its documents. */
export const COMMAND_PARTS = {
  diagnose: LIBRARY_PARTS.diagnose,
  extras: LIBRARY_PARTS.extras,
  format: LIBRARY_PARTS.format,
  dump: LIBRARY_PARTS.dump,
  recover: LIBRARY_PARTS.recover,
  merge: LIBRARY_PARTS.merge,
  compare: LIBRARY_PARTS.compare,
  edit: LIBRARY_PARTS.edit,
  typed: LIBRARY_PARTS.typed,
  tree: /^src\/(?:tree|document)\/|^src\/stream\/read|^src\/rules\/(?:entries|comments)|^src\/path\/(?:node-model|path-at|matches|print)/,
  filters: /^src\/path\/(?:pattern.ts#(?!PATTERN_STEPS)|compare)|^src\/cli\/where/,
  files: /^src\/node\/(?!paths.ts#MARKDOWN_NAMES)|^src\/cli\/rewrite/,
  help: /^src\/cli\/(?:help|options.ts#(?!itemsOf|readSetup)|problems)|^src\/dump\/parse-options/,
  schema: /^src\/cli\/schema\/(?!read.ts#(?:isModule|MODULE)$)/,
  cat: /^src\/cli\/commands\/cat/,
  check: /^src\/cli\/commands\/check/,
  convert: /^src\/cli\/commands\/convert/,
  data: /^src\/cli\/(?:plain-value|json-value|json-output)/,
  diff: /^src\/cli\/(?:commands\/(?:diff|merge3)|line-diff|json-patch|file-pairs|print-changes|secret-data)/,
  edits: /^src\/cli\/(?:commands\/edit|edit-files|value|resources)/,
  split: /^src\/cli\/commands\/split/,
  folders: /^src\/cli\/(?:folders|ignored|project|git)/,
  config: /^src\/cli\/config.ts#(?!findConfig|NAME)/,
  fmt: /^src\/cli\/commands\/fmt/,
  inspect: /^src\/cli\/commands\/inspect/,
};
