export { serve } from "./server.js";
export type { FileRules, Workspace } from "./workspace.js";
