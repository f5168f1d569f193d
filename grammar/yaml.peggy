// YAML 1.2.2 as a parsing expression grammar, from the stream down to the character.
//
// This file is documentation that runs. Peggy (https://peggyjs.org) turns it into a slow reference parser, which
// passes the YAML test suite, and against which yamlwright's own parser is tested. It describes syntax only: a
// repeated key, or an alias without an anchor, is no error here.
//
// How to read it:
//
//   a b        a, then b                      a? a* a+      optional; any number; at least one
//   a / b      a, or else b                   a|.., b|      any number of a, with b between them
//   &a  !a     a comes next; it does not      &{ test }     go on only if the test holds
//   x:a        call the result x              { code }      build the result
//   @a         the result is that of a        $a            the result is the text that a matched
//
// Numbers in brackets, such as [211], are the productions of the specification that a rule stands for. Those take an
// indentation `n` and a context `c` as parameters. Here three variables do that work (`blocks`, `flowDepth` and
// `textIndent`), and only the rules of section 8 and the header of a block scalar change them.
//
// The option `allowances` adds the two forms beyond the specification that yamlwright always accepts, because real
// files use them. Search for the word to find both.

{{
  // The result is a list of documents, each with a tree of these nodes. Any but an alias may gain `anchor` and `tag`.
  const scalar = (style, value) => ({ kind: "scalar", style, value });
  const sequence = (style, items) => ({ kind: "sequence", style, items });
  const mapping = (style, pairs) => ({ kind: "mapping", style, pairs });
  const alias = (name) => ({ kind: "alias", name });
  const EMPTY = scalar("plain", "");
  const pair = (key, value) => [key ?? EMPTY, value ?? EMPTY];

  const DEFAULT_HANDLES = [["!", "!"], ["!!", "tag:yaml.org,2002:"]];
  const MAX_IMPLICIT_KEY = 1024;
  const ESCAPES = {
    "0": "\0", a: "\x07", b: "\b", t: "\t", "\t": "\t", n: "\n", v: "\v", f: "\f", r: "\r", e: "\x1B",
    " ": " ", '"': '"', "/": "/", "\\": "\\", N: "\x85", _: "\xA0", L: "\u2028", P: "\u2029",
  };

  // Quoted scalars and flow collections, the forms that JSON has, show by themselves where they end.
  const isJsonLike = (node) => ["single", "double", "flow"].includes(node.style);

  // Folding: a lone line break reads as a space, and one followed by empty lines as a line feed for each of them.
  const fold = (emptyLines) => "\n".repeat(emptyLines) || " ";

  // Joins the lines of a block scalar, each given with the number of empty lines above it.
  function joinLines(style, lines) {
    const isProse = (line) => style === "folded" && !/^[ \t]/.test(line.text);
    const gapAbove = (line, previous) => {
      if (!previous) return "\n".repeat(line.emptyLines);
      return isProse(previous) && isProse(line) ? fold(line.emptyLines) : "\n".repeat(line.emptyLines + 1);
    };
    return lines.map((line, index) => gapAbove(line, lines[index - 1]) + line.text).join("");
  }

  // Chomping: "-" strips the final line break, "+" keeps it and the empty lines below, and the default keeps just it.
  function chomp(indicator, text, emptyLines) {
    if (indicator === "-") return text;
    return text + (text ? "\n" : "") + (indicator === "+" ? "\n".repeat(emptyLines) : "");
  }

  // A tag whose percent escapes do not spell UTF-8 stays as it is written.
  function decodePercents(text) {
    try {
      return decodeURIComponent(text);
    } catch {
      return text;
    }
  }
}}

{
  const blocks = [{ kind: "document", indent: -1 }]; // the open block collections, innermost last
  let flowDepth = 0;                                 // the number of open flow collections
  let textIndent = 0;                                // the indentation of the block scalar being read
  let handles;                                       // the tag handles of this document, each with its prefix
  let handlesCarryOver = false;

  // The innermost block collection. Its `indent` is the column of its keys or dashes, and the specification's `n`.
  const parent = () => blocks.at(-1);

  // Columns count from 0. A byte order mark takes up none.
  function column() {
    let start = offset();
    while (start > 0 && !"\n\r\uFEFF".includes(input[start - 1])) start--;
    return offset() - start;
  }

  // A key without "?" must fit on one line and in 1024 characters, with the white space before its colon. [154, 155]
  function fitsImplicitKey(start) {
    const key = input.slice(start, offset());
    return !/[\n\r]/.test(key) && [...key].length <= MAX_IMPLICIT_KEY;
  }

  function applyDirectives(directives) {
    // The first allowance: after "%YAML 1.1", handles last until a document has directives of its own, as in YAML 1.1.
    if (handlesCarryOver && directives.length === 0) return;
    const versions = directives.filter((directive) => directive.name === "YAML");
    const declared = directives.filter((directive) => directive.name === "TAG").map((tag) => [tag.handle, tag.prefix]);
    if (versions.length > 1) error("A document may have only one %YAML directive.");
    if (versions.some((version) => version.major !== 1)) error("Only YAML 1.x can be read.");
    if (new Map(declared).size < declared.length) error("A document may declare a tag handle only once.");
    handles = new Map([...DEFAULT_HANDLES, ...declared]);
    handlesCarryOver = options.allowances && versions[0]?.minor === 1;
  }
}


// ---------------------------------------------------------------------------------------------------------------------
// 1. Streams and documents
//
//   %YAML 1.2      directives, which need the "---"
//   ---            the start marker; without directives, it may be left out at first and after "..."
//   content
//   ...            the end marker; it may be left out before "---" and at the end of the input

Stream                                                                                                          // [211]
  = first:AnyDocument rest:(EndMarker LineEnd @AnyDocument / ExplicitDocument)*
    { return [first, ...rest].filter(Boolean); }

// At first and after "...", a document of any kind may come, or none.
AnyDocument                                                                                                     // [210]
  = Filler* @(DirectiveDocument / ExplicitDocument / BareDocument)?

DirectiveDocument                                                                                               // [209]
  = Directives StartMarker body:DocumentBody { return { explicitStart: true, ...body }; }

ExplicitDocument                                                                                                // [208]
  = NoDirectives StartMarker body:DocumentBody { return { explicitStart: true, ...body }; }

BareDocument                                                                                                    // [207]
  = NoDirectives !(Marker / EndOfInput) body:DocumentBody { return { explicitStart: false, ...body }; }

// A byte order mark belongs to the next document, so a "..." after one does not end this document.
DocumentBody
  = root:BlockNode CommentLine* end:(&EndMarker { return true; })? Filler*
    { return { root, explicitEnd: end === true }; }

Filler                                                                                                          // [202]
  = ByteOrderMark / CommentLine

// A marker in the first column ends the document whatever is open, so every rule that starts a line looks for one.
Marker      = StartMarker / EndMarker                                                                           // [206]
StartMarker = "---" &Boundary                                                                                   // [203]
EndMarker   = "..." &Boundary                                                                                   // [204]


// ---------------------------------------------------------------------------------------------------------------------
// 2. Directives

Directives                                                                                                       // [82]
  = directives:("%" @(YamlDirective / TagDirective / ReservedDirective) LineEnd)+
    { applyDirectives(directives); }

NoDirectives
  = "" { applyDirectives([]); }

YamlDirective                                                                                                // [86, 87]
  = name:"YAML" White+ major:Integer "." minor:Integer
    { return { name, major, minor }; }

TagDirective                                                                                                     // [88]
  = name:"TAG" White+ handle:TagHandle White+ prefix:TagPrefix
    { return { name, handle, prefix }; }

TagPrefix                                                                                                     // [93-95]
  = $(("!" / TagChar) UriChar*)

// Any other directive is ignored.
ReservedDirective                                                                                             // [83-85]
  = !(("YAML" / "TAG") Boundary) name:$Visible+ (White+ !"#" Visible+)*
    { return { name }; }


// ---------------------------------------------------------------------------------------------------------------------
// 3. Block collections, which indentation gives their shape
//
// A block node starts just after the "-", "?", ":" or "---" that introduces it. It ends at the start of a line, having
// taken the comments below it.

BlockNode                                                                                                   // [196-200]
  = properties:CollectionProperties? LineEnd node:IndentedCollection     { return { ...node, ...properties }; }
  / Separation properties:(@Properties Separation)? node:BlockScalar     { return { ...node, ...properties }; }
  / Separation @FlowNode LineEnd
  / LineEnd                                                              { return EMPTY; }

// The properties of a block collection end their line. Those on the line of its first key belong to that key.
CollectionProperties
  = Separation @(@Properties &LineEnd / @Property &LineEnd)

// A collection stands to the right of its parent, except that dashes may line up with the keys of a mapping.
IndentedCollection                                                                                              // [201]
  = Deeper @(BlockSequence / BlockMapping)
  / &{ return parent().kind === "mapping"; } Aligned @BlockSequence

// After "-", "?" and the ":" that answers a "?", a collection may also start on the same line, as in "- - a" and
// "- a: b". The space before it counts as indentation, so it cannot be a tab.
CompactOrBlockNode                                                                                    // [185, 186, 195]
  = " "+ @(BlockSequence / BlockMapping)
  / BlockNode

BlockSequence                                                                                                   // [183]
  = OpenSequence items:SequenceEntry|.., Aligned| CloseBlock &{ return items.length > 0; }
    { return sequence("block", items); }

SequenceEntry                                                                                                   // [184]
  = "-" &Boundary @CompactOrBlockNode

BlockMapping                                                                                               // [187, 188]
  = OpenMapping pairs:(ExplicitEntry / ImplicitEntry)|.., Aligned| CloseBlock &{ return pairs.length > 0; }
    { return mapping("block", pairs); }

//   ? key
//   : value
ExplicitEntry                                                                                               // [189-191]
  = "?" &Boundary key:CompactOrBlockNode value:(Aligned ":" &Boundary @CompactOrBlockNode)?
    { return pair(key, value); }

//   key: value
ImplicitEntry                                                                                               // [192-194]
  = key:ImplicitKey? ":" &Boundary value:BlockNode
    { return pair(key, value); }

ImplicitKey
  = start:Here @FlowNode White* &{ return fitsImplicitKey(start); }


// ---------------------------------------------------------------------------------------------------------------------
// 4. Block scalars
//
//   key: |+2  # "|" keeps line breaks and ">" folds them; then chomping and indentation, both optional, in any order
//     text

BlockScalar                                                                                                // [170, 174]
  = style:BlockStyle chomping:BlockHeader lines:TextLine* emptyLines:EmptyTextLines TrailingComments?
    { return scalar(style, chomp(chomping, joinLines(style, lines), emptyLines)); }

BlockStyle
  = "|" { return "literal"; }
  / ">" { return "folded"; }

BlockHeader                                                                                                     // [162]
  = GivenIndent @Chomping? RestOfLine
  / @Chomping GivenIndent RestOfLine
  / @Chomping? RestOfLine DetectedIndent

Chomping                                                                                                        // [164]
  = [+-]

// The digit counts from the parent's column, which is -1 at the root.
GivenIndent                                                                                                     // [163]
  = digit:[1-9] { textIndent = parent().indent + Number(digit); }

// Without a digit, the first line of text sets the indentation. If there is none, every line of spaces is empty.
DetectedIndent
  = &FirstText
  / "" { textIndent = input.length; }

FirstText
  = above:(@Spaces Break)* width:Deeper LineChar
    {
      if (above.some((spaces) => spaces > width)) error("An empty line is indented more than the text below it.");
      textIndent = width;
    }

// The end of the input counts as the break of the last line. Here the test suite departs from the specification.
TextLine                                                                                               // [171, 175-181]
  = emptyLines:EmptyTextLines !Marker TextIndent text:$LineChar+ EndOfLine
    { return { emptyLines, text }; }

TextIndent
  = " "|{ return textIndent; }|

// Spaces beyond the indentation are text, so a line that has them is not empty.
EmptyTextLines                                                                                             // [167, 168]
  = lines:(&(width:Spaces &{ return width <= textIndent; }) (Spaces Break / " "+ EndOfInput))*
    { return lines.length; }

// The first comment below a block scalar stands to the left of the text, and has no tab before it.
TrailingComments                                                                                                // [169]
  = width:Spaces &{ return width < textIndent; } Comment EndOfLine CommentLine*


// ---------------------------------------------------------------------------------------------------------------------
// 5. Flow nodes, which punctuation gives their shape

FlowNode                                                                                                        // [161]
  = Alias
  / FlowContent
  / properties:Properties node:(Separation @FlowContent)? { return { ...(node ?? EMPTY), ...properties }; }

FlowContent                                                                                                 // [156-158]
  = FlowSequence / FlowMapping / DoubleQuoted / SingleQuoted / Plain

FlowSequence                                                                                               // [137, 138]
  = "[" OpenFlow Separation? items:(@FlowItem EntryEnd)* CloseFlow "]"
    { return sequence("flow", items); }

FlowMapping                                                                                                // [140, 141]
  = "{" OpenFlow Separation? pairs:(@(ExplicitPair / FlowPair) EntryEnd)* CloseFlow "}"
    { return mapping("flow", pairs); }

// The comma after the last entry is optional.
EntryEnd
  = Separation? ("," Separation? / &[\]}])

// A pair in a sequence, as in "[a: b]", is a mapping of its own. The node is read once, and what follows it tells
// whether it was a key: to try it as a key and then again as an item would double the work at each level of nesting.
FlowItem                                                                                               // [139, 150-153]
  = only:(ExplicitPair / KeylessPair)
    { return mapping("flow", [only]); }
  / start:Here node:FlowNode
    value:(White* &{ return fitsImplicitKey(start); } @(&{ return isJsonLike(node); } @AdjacentValue / SpacedValue))?
    { return value ? mapping("flow", [pair(node, value)]) : node; }

ExplicitPair                                                                                               // [142, 143]
  = "?" Separation entry:FlowPair? { return entry ?? pair(EMPTY, EMPTY); }

// In braces, or after "?", a key may take several lines and any length, and the colon may be left out.
FlowPair                                                                                              // [144, 145, 148]
  = KeylessPair
  / key:FlowNode value:(Separation? @(&{ return isJsonLike(key); } @AdjacentValue / SpacedValue))?
    { return pair(key, value); }

KeylessPair                                                                                                     // [146]
  = value:SpacedValue { return pair(EMPTY, value); }

// As a rule white space follows the colon, since "a:b" is one plain scalar...
SpacedValue                                                                                                     // [147]
  = ":" !PlainSafe node:(Separation @FlowNode)? { return node ?? EMPTY; }

// ...but after a JSON-like key it need not, so that {"a":1} is YAML.
AdjacentValue                                                                                                   // [149]
  = ":" node:(Separation? @FlowNode)? { return node ?? EMPTY; }


// ---------------------------------------------------------------------------------------------------------------------
// 6. Flow scalars

DoubleQuoted                                                                                                // [107-116]
  = '"' parts:(Fold / EscapedBreak / Escape / !["\\] @QuotedChar)* '"'
    { return scalar("double", parts.join("")); }

// A backslash at the end of a line joins it to the next, and keeps the white space before it.
EscapedBreak                                                                                                    // [112]
  = "\\" Break emptyLines:EmptyLines Margin { return "\n".repeat(emptyLines); }

Escape                                                                                                        // [41-62]
  = "\\" name:. &{ return Object.hasOwn(ESCAPES, name); }  { return ESCAPES[name]; }
  / "\\" code:CodePoint &{ return code <= 0x10FFFF; }      { return String.fromCodePoint(code); }

CodePoint
  = digits:("x" @$Hex|2| / "u" @$Hex|4| / "U" @$Hex|8|) { return Number.parseInt(digits, 16); }

SingleQuoted                                                                                                // [117-125]
  = "'" parts:(Fold / "'" @"'" / !"'" @QuotedChar)* "'"
    { return scalar("single", parts.join("")); }

// A plain scalar is a run of words. It stops at ": " and " #", and inside brackets at any of , [ ] { } too.
Plain                                                                                                       // [131-135]
  = &PlainStart first:Word rest:((Fold / $White+) Word)*
    { return scalar("plain", first + rest.flat().join("")); }

PlainStart                                                                                                      // [126]
  = !Indicator Visible
  / [-?:] PlainSafe

Word                                                                                                            // [130]
  = !"#" @$(!":" PlainSafe / ":" &PlainSafe)+

PlainSafe                                                                                                   // [127-129]
  = !(FlowIndicator &{ return flowDepth > 0; }) Visible

// A line break in a flow scalar, with the white space on both sides of it.
Fold                                                                                                          // [71-74]
  = White* Break emptyLines:EmptyLines Margin { return fold(emptyLines); }

EmptyLines                                                                                                       // [70]
  = lines:((Margin / Spaces) Break)* { return lines.length; }


// ---------------------------------------------------------------------------------------------------------------------
// 7. Anchors, aliases and tags

Properties                                                                                                       // [96]
  = tag:Tag anchor:(Separation @Anchor)? { return { ...tag, ...anchor }; }
  / anchor:Anchor tag:(Separation @Tag)? { return { ...tag, ...anchor }; }

Property
  = Tag / Anchor

Anchor = "&" anchor:AnchorName { return { anchor }; }                                                           // [101]
Alias  = "*" name:AnchorName   { return alias(name); }                                                          // [104]

// A colon can be part of a name, so an alias that is a key needs a space after it: "*a : b".
AnchorName                                                                                                 // [102, 103]
  = $(!FlowIndicator Visible)+

Tag                                                                                                         // [97, 100]
  = tag:(VerbatimTag / ShorthandTag / "!") { return { tag }; }

//   !<tag:yaml.org,2002:str>
VerbatimTag                                                                                                      // [98]
  = "!<" @$UriChar+ ">"

//   !local   !!str   !handle!suffix
ShorthandTag                                                                                                     // [99]
  = handle:TagHandle suffix:$TagChar+ &{ return handles.has(handle); }
    { return decodePercents(handles.get(handle) + suffix); }

TagHandle                                                                                                     // [89-92]
  = $("!" (WordChar* "!")?)


// ---------------------------------------------------------------------------------------------------------------------
// 8. Indentation and context
//
// Only spaces indent. The first three rules apply at the start of a line, and compare it with the parent collection.

// The next entry of the parent.
Aligned                                                                                                          // [63]
  = !Marker @width:Spaces &{ return width === parent().indent; }

// Something inside the parent's current entry.
Deeper
  = !Marker @width:Spaces &{ return width > parent().indent; }

// A line of a flow node. Once it is indented enough, tabs may follow.
Margin                                                                                                           // [69]
  = Deeper White*

// A block collection takes the column of its first entry. What stands between an Open and its Close can always match,
// if only by matching nothing, so backtracking never leaves a collection open.
OpenSequence = "" { blocks.push({ kind: "sequence", indent: column() }); }
OpenMapping  = "" { blocks.push({ kind: "mapping", indent: column() }); }
CloseBlock   = "" { blocks.pop(); }
OpenFlow     = "" { flowDepth++; }
CloseFlow    = "" { flowDepth--; }


// ---------------------------------------------------------------------------------------------------------------------
// 9. White space and comments

// What parts two tokens: white space, or the way to a later line that is indented enough.
Separation                                                                                                   // [80, 81]
  = LineEnd (Margin / AlignedBracket)
  / White+

// The second allowance: a closing bracket may stand in the column of the parent's key or dash.
//
//   key: [
//     item
//   ]
AlignedBracket
  = &{ return options.allowances && flowDepth > 0; } Aligned &[\]}]

// Finishes the current line, if one is begun, and takes the blank lines and comments below it.
LineEnd                                                                                                          // [79]
  = (StartOfLine / RestOfLine) CommentLine*

// A comment needs white space before it, unless it starts the line.
RestOfLine                                                                                                       // [77]
  = (White+ Comment?)? EndOfLine

CommentLine                                                                                                      // [78]
  = (White+ Comment? / Comment) EndOfLine
  / Break

Comment                                                                                                          // [75]
  = "#" LineChar*

Spaces      = spaces:$" "* { return spaces.length; }
Boundary    = White / EndOfLine
StartOfLine = &{ return column() === 0; }
EndOfLine   = Break / EndOfInput                                                                                 // [76]
EndOfInput  = !.
Here        = "" { return offset(); }


// ---------------------------------------------------------------------------------------------------------------------
// 10. Characters
//
// The input is UTF-16, so a character beyond U+FFFF is a pair of surrogates.

Break         = "\r\n" / "\r" / "\n"                                                                             // [28]
White         = [ \t]                                                                                            // [33]
ByteOrderMark = "\uFEFF"                                                                                          // [3]

// Any printable character but white space, a line break or a byte order mark.
Visible                                                                                                       // [1, 34]
  = [\x21-\x7E\x85\xA0-\uD7FF\uE000-\uFEFE\uFF00-\uFFFD]
  / [\uD800-\uDBFF] [\uDC00-\uDFFF]

LineChar = Visible / White                                                                                       // [27]

// Quotes can hold whatever a JSON string can, printable or not.
QuotedChar = [\t\x20-\uFFFF]                                                                                      // [2]

Indicator     = FlowIndicator / [-?:#&*!|>'"%@`]                                                                 // [22]
FlowIndicator = [,[\]{}]                                                                                         // [23]

UriChar  = "%" Hex Hex / WordChar / [#;/?:@&=+$,_.!~*'()[\]]                                                     // [39]
TagChar  = !("!" / FlowIndicator) UriChar                                                                        // [40]
WordChar = [0-9A-Za-z-]                                                                                          // [38]
Hex      = [0-9A-Fa-f]                                                                                           // [36]
Integer  = [0-9]+ { return Number(text()); }
