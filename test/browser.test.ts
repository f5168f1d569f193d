// The main entry, as it is built, in a real browser.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "./support/cli.js";

const browser = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
if (browser === undefined) console.warn("Skipped the browser test: no Chromium or Chrome is on PATH.");

const MAIN = `
  const results = {};
  try {
    const yaml = await import("./index.js");
    results.load = yaml.load(new TextEncoder().encode("é: [1, 日本語]\\n" + "# long enough to be copied in bulk\\n".repeat(9)));
    results.dump = yaml.dump({ list: ["no"], bytes: Uint8Array.of(104, 105) });
    const doc = yaml.parseDocument("a: 1 # why\\n");
    doc.set("a", 2);
    results.edit = String(doc);
    results.decode = yaml.decode("v: 1.10", yaml.t.struct({ v: yaml.t.string() }));
    results.stream = [];
    for await (const value of yaml.loadStream((await fetch("stream.yaml")).body)) results.stream.push(value);
    yaml.load("a: [");
  } catch (error) {
    results.error = error.code ?? String(error);
  }
  await fetch("results", { method: "POST", body: JSON.stringify(results) });`;

test.skipIf(browser === undefined)("the main entry loads, edits, dumps and streams in Chromium", async () => {
  const pages = {
    "/": ["text/html", '<!doctype html><script type="module" src="main.js"></script><img src="wait">'],
    "/main.js": ["text/javascript", MAIN],
    "/index.js": ["text/javascript", readFileSync(new URL("../dist/whole/browser.js", import.meta.url))],
    "/stream.yaml": ["application/yaml", "1\n---\n2\n"],
  };
  let report = () => {};
  const reported = new Promise((resolve) => (report = resolve));
  const server = createServer(async (request, response) => {
    if (request.url === "/results") report(JSON.parse(Buffer.concat(await request.toArray())));
    // The browser leaves once the page has loaded, so the page's image is held back until the results are in.
    if (request.url === "/wait") await reported;
    const [type, body] = pages[request.url] ?? ["text/plain", ""];
    // The policy forbids eval, as many sites do.
    response.writeHead(200, { "content-type": type, "content-security-policy": "default-src 'self'" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());

  const flags = [
    ...["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking"],
    ...["disable-component-update", "disable-sync", `user-data-dir=${folderWith()}`, "dump-dom"],
    // Chromium will not start as root with its sandbox on.
    ...(process.getuid?.() === 0 ? ["no-sandbox"] : []),
  ].map((flag) => `--${flag}`);
  await promisify(execFile)(browser, [...flags, `http://127.0.0.1:${server.address().port}/`], { timeout: 90_000 });
  expect(await reported).toEqual({
    load: { é: [1, "日本語"] },
    dump: "list:\n- 'no'\nbytes: !!binary aGk=\n",
    edit: "a: 2 # why\n",
    decode: { v: "1.10" },
    stream: [1, 2],
    error: "unclosed-bracket",
  });
});
