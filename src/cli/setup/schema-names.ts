// What the name of a schema may be: a path, an address, or a module.

import { printable } from "../../text/display.js";

/** The path of a module, and the name of one of its exports. */
export const MODULE: RegExp = /^(.*\.[cm]?[jt]s)(?:#([^/\\]+))?$/s;

/** Whether a schema's name is that of a module, which reading it would run. */
export const isModule = (name: string): boolean => MODULE.test(name);

/** Whether a schema's name is an address. */
export const isRemote = (name: string): boolean => /^(?!file:)[a-z][a-z+]+:\/\//i.test(name);

/** An address as it may be shown, with no name or password. */
export const shownAddress = (address: string): string => printable(address.replace(/\/\/[^/]*@/, "//"));
