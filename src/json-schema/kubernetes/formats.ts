// The patterns and formats of a CRD, as kube-apiserver reads them.

import { cached } from "../../input/cached.js";
import { type Dialect, STANDARD } from "../dialect.js";
import { compileRe2 } from "../re2/compile.js";

type Test = (text: string) => boolean;

/** What RE2 and JavaScript read differently, or only one of them has. */
const OWN_SYNTAX = /\(\?(?!:)|\[:|\[\^?\]|\\[^\\dwWDbBtnr\W]/;
/** The characters that a dot may take for two, or not match, in JavaScript alone. */
const OWN_CHARACTERS = /[\r\u2028\u2029\u{10000}-\u{10ffff}]/u;
const OCTET = "(?:25[0-5]|2[0-4]\\d|[01]?\\d?\\d)";
const DNS_LABEL = "[a-z\\d](?:[-a-z\\d]*[a-z\\d])?";
const MAIL_WORD = '[^\\s"(),.:;<>@[\\]\\\\]+';
const DOTTED_WORDS = `${MAIL_WORD}(?:\\.${MAIL_WORD})*`;
const DURATION_UNIT = /^(?:ns|us|µs|ms|s|m|h|hr|d|w|wk|(?:nano|micro|milli|sec|min|hour|day|week)[a-z]*)$/i;

const matching = (source: string, flags = ""): Test => {
  const pattern = new RegExp(`^(?:${source})$`, flags);
  return (text) => pattern.test(text);
};
const uuid = (version: string, variant: string): Test =>
  matching(`[\\da-f]{8}-?[\\da-f]{4}-?${version}[\\da-f]{3}-?${variant}[\\da-f]{3}-?[\\da-f]{12}`, "i");

const isIpv4 = matching(`0*${OCTET}(?:\\.0*${OCTET}){3}`);
const isIpv6: Test = (text) => text.includes(":") && STANDARD.hasFormat(text, "ipv6");
const isEmail = matching(`(?:${DOTTED_WORDS}|"[^"]+")@(?:${DOTTED_WORDS}|\\[[\\da-fA-F.:]+\\])`);
const isDate: Test = (text) => STANDARD.hasFormat(text, "date");

/** Whether a text is a name of one label, as a namespace has. */
export const isShortName: Test = (text) => text.length <= 63 && new RegExp(`^${DNS_LABEL}$`).test(text);
/** Whether a text is a name of labels with dots between them, as most resources have. */
export const isLongName: Test = (text) =>
  text.length <= 253 && text.split(".").every((label) => new RegExp(`^${DNS_LABEL}$`).test(label));

function isCidr(text: string): boolean {
  const [, address, bits] = /^(.*)\/(\d{1,3})$/.exec(text) ?? [];
  return address !== undefined && (isIpv4(address) ? Number(bits) <= 32 : isIpv6(address) && Number(bits) <= 128);
}

/** Go's durations, such as `1h30m`, and those in words, such as `3 days`. */
const isDuration: Test = (text) =>
  /^[-+]?(?:0|(?:(?:\d+\.?\d*|\.\d+)(?:ns|[uµμ]s|ms|s|m|h))+)$/.test(text.slice(0, 200)) ||
  Array.from(text.matchAll(/\d\s*([a-zµ]+)/gi)).some(([, unit]) => DURATION_UNIT.test(unit));

/** What Go takes as the address of a request: a path from the root, or anything with a scheme. */
function isUri(text: string): boolean {
  const host = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?@]*@)?([^/?]*)/i.exec(text)?.[1];
  if (/[\0-\x1f\x7f]/.test(text) || /%(?![\da-f]{2})/i.test(text.split("?")[0])) return false;
  if (host !== undefined)
    return /^(?:\[[^\]]*\]|[^ #\\^`{|}[]*?)(?::\d*)?$/.test(host) && !/:[^:\]]*[^\d:\]][^:\]]*$/.test(host);
  return /^(?:\/|\*$|[a-z][a-z\d+.-]*:)/i.test(text);
}

/** Whether the digits of a number, each times its weight, add up to a multiple of `base`. */
const hasChecksum = (digits: string, base: number, weigh: (digit: number, index: number) => number): boolean =>
  [...digits].reduce((sum, digit, index) => sum + weigh(digit === "X" ? 10 : Number(digit), index), 0) % base === 0;
const bare = (text: string): string => text.replace(/[\s-]/g, "");
const isIsbn10: Test = (text) =>
  /^\d{9}[\dX]$/.test(bare(text)) && hasChecksum(bare(text), 11, (digit, index) => digit * (index + 1));
const isIsbn13: Test = (text) =>
  /^\d{13}$/.test(bare(text)) && hasChecksum(bare(text), 10, (digit, index) => digit * (index % 2 === 0 ? 1 : 3));

/** By name, without its dashes. The server ignores any other format. */
const FORMATS: Readonly<Record<string, Test>> = {
  bsonobjectid: matching("[\\da-f]{24}", "i"),
  byte: (text) => text.length % 4 === 0 && /^[A-Za-z\d+/]+={0,2}$/.test(text),
  cidr: isCidr,
  creditcard: (text) => {
    const digits = [...text.replace(/\D/g, "")].reverse().join("");
    return (
      /^[1-6]\d{12,15}$/.test(text.replace(/\D/g, "")) &&
      hasChecksum(digits, 10, (digit, index) => (index % 2 === 0 ? digit : ((digit * 2) % 10) + Number(digit > 4)))
    );
  },
  date: isDate,
  datetime: (text) =>
    isDate(text.slice(0, 10)) &&
    /^t(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:.\d+)?(?:z|[-+]\d\d:\d\d)$/i.test(text.slice(10)),
  duration: isDuration,
  email: (text) => isEmail(/<([^<>]*)>$/.exec(text)?.[1] ?? text.replace(/\([^()]*\)$/, "").trim()),
  hexcolor: matching("#?(?:[\\da-f]{3}){1,2}", "i"),
  hostname: (text) =>
    text.length <= 255 &&
    (text.includes(".")
      ? text.split(".").every((label) => /^[\p{L}\p{S}\d](?:[\p{L}\p{S}\d-]{0,61}[\p{L}\p{S}\d])?$/u.test(label)) &&
        /\.\p{L}{2,}$/u.test(text)
      : /^[\p{L}\p{S}\d]-?[\p{L}\p{S}\d]{0,62}$/u.test(text)),
  ipv4: (text) => isIpv4(text) || (text.includes(".") && isIpv6(text)),
  ipv6: isIpv6,
  isbn: (text) => isIsbn10(text) || isIsbn13(text),
  isbn10: isIsbn10,
  isbn13: isIsbn13,
  mac: matching(
    "[\\da-f]{2}([:-])[\\da-f]{2}(?:\\1[\\da-f]{2}){4}(?:(?:\\1[\\da-f]{2}){2}|(?:\\1[\\da-f]{2}){14})?|[\\da-f]{4}(?:\\.[\\da-f]{4}){2,3}",
    "i",
  ),
  rgbcolor: matching(`rgb\\(\\s*${OCTET}\\s*(?:,\\s*${OCTET}\\s*){2}\\)`),
  ssn: matching("\\d{3}[- ]\\d{2}[- ]\\d{4}"),
  uri: isUri,
  uuid: uuid("[\\da-f]", "[\\da-f]"),
  uuid3: uuid("3", "[\\da-f]"),
  uuid4: uuid("4", "[89ab]"),
  uuid5: uuid("5", "[89ab]"),
};

const patterns = new Map<string, Test>();

function compile(pattern: string): Test {
  if (OWN_SYNTAX.test(pattern)) return compileRe2(pattern);
  try {
    const quick = STANDARD.patternOf(pattern);
    let exact: Test | undefined;
    return (text) => {
      if (!OWN_CHARACTERS.test(text)) return quick(text);
      exact ??= compileRe2(pattern);
      return exact(text);
    };
  } catch {
    // RE2 may take what JavaScript does not.
    return compileRe2(pattern);
  }
}

/** RE2's patterns, and Kubernetes' own formats. */
export const KUBERNETES: Dialect = {
  patternOf: (pattern: string) => cached(patterns, pattern, () => compile(pattern)),
  hasFormat(value: unknown, name: string): boolean {
    if (typeof value === "number" || typeof value === "bigint") {
      const bits = name === "int32" ? 31n : name === "int64" ? 63n : undefined;
      return bits === undefined || (value >= -(2n ** bits) && value < 2n ** bits);
    }
    const own = name.replaceAll("-", "");
    return typeof value !== "string" || !Object.hasOwn(FORMATS, own) || FORMATS[own](value);
  },
};
