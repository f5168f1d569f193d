// How tags are spelled. It lives here because the parser, the schemas and messages all need it.

/** The prefix that `!!` stands for. */
export const STANDARD_PREFIX = "tag:yaml.org,2002:";

/** A tag in full: `!!str` becomes `tag:yaml.org,2002:str`. */
export const fullTag = (tag: string): string => (tag.startsWith("!!") ? STANDARD_PREFIX + tag.slice(2) : tag);

/** A tag as people write it: `tag:yaml.org,2002:str` becomes `!!str`. */
export const shortTag = (tag: string): string =>
  tag.startsWith(STANDARD_PREFIX) ? `!!${tag.slice(STANDARD_PREFIX.length)}` : tag;

const STANDARD_TAG = /^(?:!|!!(?:str|null|bool|int|float|binary|timestamp|merge|map|set|seq|omap|pairs))$/;

/** Whether a tag is an application's own, such as `!Ref` or `!!python/tuple`. */
export const isCustomTag = (tag: string | undefined): tag is string =>
  tag !== undefined && !STANDARD_TAG.test(shortTag(tag));
