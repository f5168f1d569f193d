// The sections of the API reference. Every export is listed here once, in the order in which it is shown.

const topic = (title, guide, names) => ({ title, guide, names: names.trim().split(/\s+/) });

/** Each topic's title, the page of the manual that teaches it, and its exports. */
export const TOPICS = [
  topic(
    "Loading",
    "loading.md",
    "load loadAll LoadOptions Input Reference defineTag TagDefinition TagPlace Tagged parseOptions Options",
  ),
  topic("Dumping", "dumping.md", "dump dumpAll DumpOptions LayoutOptions"),
  topic("Formatting", "formatting.md", "format"),
  topic(
    "Editing",
    "editing.md",
    "parseDocument parseDocuments DocumentOptions YamlDocument SetOptions MoveOptions Placement MergeOptions UpdateOptions CopyOptions SortOptions PatchOperation EntryComments CommentChanges Location Located Directive Encoding",
  ),
  topic(
    "Comparing and merging",
    "merging.md",
    "diff Change Version DiffOptions merge3 Merge3Result Conflict Merge3Options",
  ),
  topic("Paths", "paths.md", "query Path PathLike PathMatch KeyPath"),
  topic(
    "Nodes",
    "nodes.md",
    `YamlNode Scalar Mapping Sequence Alias Entry NodeOptions Comments ScalarStyle CollectionStyle
     toNode visit Visitor VisitContext`,
  ),
  topic(
    "Types",
    "types.md",
    `decode decodeAll safeDecode DecodeInput DecodeOptions Decoder DecodeResult encode encodeAll EncodeOptions Encoder
     t Type StructType FieldInfo Infer Decodable StandardSchema Bounds StandardProps JsonSchemaTarget`,
  ),
  topic(
    "Configuration",
    "configuration.md",
    "decodeLayers Layer LayerOptions ValueLayer EnvironmentLayer decodeFiles decodeFilesSync LayerFile Variables encodeInto EncodeIntoOptions",
  ),
  topic(
    "Errors and warnings",
    "errors.md",
    `YamlError DecodeError ErrorCode RelatedPlace YamlWarning WarningCode
     formatError FormatOptions annotate AnnotateOptions`,
  ),
  topic("Half-typed text", "recovery.md", "tokens Token TokenType events YamlEvent highlight HighlightOptions"),
  topic(
    "Checking and fixing",
    "fixing.md",
    "check CheckOptions Problem ProblemPlace fix FixOptions FixResult Fix TextEdit jsonSchema JsonSchemaOptions JsonSchema",
  ),
  topic("Streams", "streams.md", "loadStream parseStream decodeStream dumpStream joinDocuments StreamSource"),
  topic(
    "Files",
    "streams.md",
    `loadFile loadFileSync decodeFile decodeFileSync dumpFile dumpFileSync DumpFileOptions editFile editFileSync DocumentEditor FilePath
     readReferences readReferencesSync ReferenceSources ReferenceFile`,
  ),
];
