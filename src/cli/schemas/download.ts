// The only use of the network.

import type { SchemaText } from "../check/saved.js";
import { FileError } from "../command.js";
import { shownAddress } from "../setup/schema-names.js";

const MOST_REDIRECTS = 5;
const MOST_MEGABYTES = 32;
const MOST_MEGABYTES_IN_ALL = 256;
const MOST_DOWNLOADS = 500;
const MEGABYTE = 1_000_000;

/** Whether an address is on this machine. */
export const isLoopback = (address: string): boolean =>
  URL.canParse(address) &&
  /^(?:localhost\.?|.*\.localhost\.?|127\.[\d.]+|\[::1\]|0\.0\.0\.0|\[::(?:ffff:7f[\da-f:]+)?\])$/.test(
    new URL(address).hostname,
  );

function check(url: URL, mayBeLocal: boolean): void {
  if (url.username !== "" || url.password !== "") throw new FileError("an address must not hold a name or a password");
  if (isLoopback(url.href) && !mayBeLocal) throw new FileError("a remote address leads to this machine");
  if (url.protocol !== "https:" && !(url.protocol === "http:" && isLoopback(url.href)))
    throw new FileError("only addresses that start with https:// are fetched");
}

/** The downloads of one run, within its limits. */
export class Downloads {
  private count = 0;
  private size = 0;

  constructor(
    private readonly seconds: number,
    private readonly showProgress: (line: string) => void,
  ) {}

  /** Fetches an address. One that a remote schema or catalog gave may not be local. An error shows nothing of the reply. */
  async get(address: string, mayBeLocal: boolean): Promise<SchemaText> {
    try {
      if (++this.count > MOST_DOWNLOADS) throw new FileError(`this run has asked for ${MOST_DOWNLOADS} files already`);
      this.showProgress(`Downloading ${this.count}: ${shownAddress(address).slice(-60)}`);
      return await this.follow(new URL(address), mayBeLocal, AbortSignal.timeout(this.seconds * 1000), MOST_REDIRECTS);
    } catch (error) {
      const { name, message, cause } = error as Error;
      const reason =
        error instanceof FileError
          ? message
          : name === "TimeoutError"
            ? `it took more than ${this.seconds} s. Allow more with --timeout`
            : `the connection failed (${(cause as NodeJS.ErrnoException | undefined)?.code ?? name})`;
      throw new FileError(`cannot download ${shownAddress(address)}: ${reason}`);
    }
  }

  private async follow(url: URL, mayBeLocal: boolean, signal: AbortSignal, redirects: number): Promise<SchemaText> {
    // Many schemas still refer to others by addresses without TLS, at hosts that have it.
    if (url.protocol === "http:" && !mayBeLocal && url.port === "") url.protocol = "https:";
    check(url, mayBeLocal);
    const response = await fetch(url, { redirect: "manual", credentials: "omit", signal });
    if (response.status === 200) return { bytes: await this.bodyOf(response), from: url.href.split("#")[0] };
    await response.body?.cancel();
    const location = response.headers.get("location");
    if (location === null || response.status < 300 || response.status >= 400)
      throw new FileError(`the server answered with status ${response.status}`);
    if (redirects === 0) throw new FileError(`it redirects more than ${MOST_REDIRECTS} times`);
    return this.follow(new URL(location, url), mayBeLocal && isLoopback(url.href), signal, redirects - 1);
  }

  private async bodyOf({ body }: Response): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    const start = this.size;
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      this.size += chunk.length;
      if (this.size - start > MOST_MEGABYTES * MEGABYTE) throw new FileError(`it is larger than ${MOST_MEGABYTES} MB`);
      if (this.size > MOST_MEGABYTES_IN_ALL * MEGABYTE)
        throw new FileError(`this run has taken in ${MOST_MEGABYTES_IN_ALL} MB already`);
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks);
    if (/^\s*</.test(bytes.toString("utf8", 0, 1000))) throw new FileError("it is an HTML page");
    return bytes;
  }
}
