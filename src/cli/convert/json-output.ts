// JSON as the commands print it.

import { Emitter } from "../../dump/emitter.js";
import { type HostStyle, PLAIN_STYLE, Place } from "../../dump/writer.js";
import type { LoadSettings } from "../../input/load-options.js";
import { dumpSettings } from "../../represent/dump-options.js";
import { Representer } from "../../represent/represent.js";
import type { NodeRef } from "../../tape/tape.js";
import { type Call, refuseBoth } from "../command.js";
import { JsonReader } from "./json-value.js";

/** Prints JSON texts. */
export class JsonOutput {
  private readonly values: Representer;
  private readonly style: HostStyle;

  constructor(private readonly call: Call) {
    refuseBoth(call, "pretty", "compact");
    const { flags, options, terminal } = call;
    const { indent, unicode, sortKeys } = dumpSettings(options);
    const pretty =
      !flags.has("compact") && (flags.has("pretty") || options.indent !== undefined || terminal.interactive);
    // Reading has already held the data to its limits.
    this.values = new Representer(
      dumpSettings({ json: true, unicode, sortKeys, maxDepth: Infinity, maxExpansion: Infinity }),
    );
    this.style = {
      ...PLAIN_STYLE,
      mappingStep: indent,
      commaSpace: "",
      colonSpace: pretty ? " " : "",
      spreadsFlow: pretty,
    };
  }

  /** The data of a node on a linked tape. */
  dataOf({ tape, node }: NodeRef, settings: LoadSettings, takesTags = true): unknown {
    return new JsonReader(settings, takesTags).read(tape, node);
  }

  print(data: unknown): void {
    const emitter = new Emitter(this.values, this.style);
    emitter.emit(data, Place.Root, -1);
    this.call.terminal.printData(emitter.finish("\n"));
  }
}
