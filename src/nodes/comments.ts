import { remarksAt } from "../rules/comments.js";
import type { NodeRef } from "../tape/tape.js";
import { printableLine } from "../text/display.js";
import type { Remark } from "../text/gaps.js";

/** A node's comments, without their `#` and the space after it. Several lines are joined by `\n`. */
export interface Comments {
  /** The lines above. For a mapping entry they are on its key, and for a list item on the item. */
  before?: string;
  /** The comment after a value; for a block collection or block scalar, the one on the line that opens it. */
  inline?: string;
  /** The lines below the last entry of a collection, indented under any other value, or below the root. */
  after?: string;
  /** Whether an empty line stands above the entry and its comments. */
  blankBefore?: boolean;
}

/** Comments as they are written: each line with its `#`, and `""` for an empty line. See {@link NodeRemarks}. */
export interface Trivia {
  before: string[];
  inline: string | undefined;
  after: string[];
  below: string[];
}

/** The comments that are written for a node of a tape. */
export function triviaAt({ tape, node }: NodeRef): Trivia | undefined {
  const own = remarksAt(tape, node);
  const texts = (remarks: readonly Remark[]): string[] => remarks.map((remark) => remark.text);
  return (
    own && { before: texts(own.before), inline: own.inline?.text, after: texts(own.after), below: texts(own.below) }
  );
}

/** What a written comment says. */
export const commentText = (written: string): string => written.replace(/^# ?/, "");

/** Text as comment lines. Whatever it holds, it stays a comment: controls become escapes. */
export function commentLines(text: string): string[] {
  return text.split(/\r\n?|[\n\x85\u2028\u2029]/).map((line) => (line === "" ? "#" : `# ${printableLine(line)}`));
}

/** Text as a comment for the end of a line, where its line breaks become spaces. */
export const inlineComment = (text: string): string =>
  commentLines(text.replace(/\r\n?|[\n\x85\u2028\u2029]/g, " "))[0];

function joined(lines: readonly string[]): string | undefined {
  const comments = lines.filter((line) => line !== "");
  return comments.length === 0 ? undefined : comments.map(commentText).join("\n");
}

/** The public form of written comments. */
export function commentsFrom(trivia: Trivia | undefined): Comments {
  if (trivia === undefined) return {};
  const [before, after] = [joined(trivia.before), joined([...trivia.after, ...trivia.below])];
  return {
    ...(before !== undefined && { before }),
    ...(trivia.inline !== undefined && { inline: commentText(trivia.inline) }),
    ...(after !== undefined && { after }),
    ...(trivia.before[0] === "" && { blankBefore: true }),
  };
}

/** The lines to write for `comments`. Those that are as parsed keep their spacing and the empty lines among them. */
export function triviaFrom(comments: Comments, parsed: Trivia | undefined): Trivia {
  const old = commentsFrom(parsed);
  const lines = (text: string | undefined): string[] => (text === undefined ? [] : commentLines(text));
  const sameBefore = parsed !== undefined && comments.before === old.before && comments.blankBefore === old.blankBefore;
  const sameAfter = parsed !== undefined && comments.after === old.after;
  const isBelow = Boolean(parsed?.below.length);
  return {
    before: sameBefore ? parsed.before : [...(comments.blankBefore ? [""] : []), ...lines(comments.before)],
    inline:
      comments.inline === old.inline
        ? parsed?.inline
        : comments.inline === undefined
          ? undefined
          : inlineComment(comments.inline),
    after: sameAfter ? parsed.after : isBelow ? [] : lines(comments.after),
    below: sameAfter ? parsed.below : isBelow ? lines(comments.after) : [],
  };
}
