import { main } from "./main.js";

await main(["cat", ...process.argv.slice(2)], "ycat");
