export { anchorAt, renameRefusal } from "./anchors.js";
export { type Completion, completionsAt, type Reader } from "./completion.js";
export { editsBetween, editsWithin, silencing } from "./edits.js";
export { remarkAt } from "./hover.js";
export { foldsOf, type Heading, outlineOf, selectionsAt } from "./outline.js";
export { documentAt, type Stretch } from "./places.js";
