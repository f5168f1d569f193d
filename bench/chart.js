// Draws the headline figures as an SVG bar chart.
import { writeFileSync } from "node:fs";
import { OURS } from "./rivals.js";

const [WIDTH, LABEL, BAR, ROW, HEADING] = [640, 120, 450, 24, 34];
const COLORS = { [OURS]: "#1f6feb", JSON: "#d0d7de" };

/** `panels` maps a title to each library's speed in MB/s. */
export function drawChart(file, panels) {
  const fastest = Math.max(...Object.values(panels).flatMap(Object.values));
  const shapes = [];
  let top = 0;
  for (const [title, speeds] of Object.entries(panels)) {
    top += HEADING;
    shapes.push(`<text x="12" y="${top - 10}" font-weight="bold">${title}</text>`);
    for (const [name, speed] of Object.entries(speeds).sort((a, b) => b[1] - a[1])) {
      const width = Math.max(1, Math.round((speed / fastest) * BAR));
      shapes.push(
        `<text x="${LABEL}" y="${top + 15}" text-anchor="end">${name}</text>`,
        `<rect x="${LABEL + 8}" y="${top + 2}" width="${width}" height="${ROW - 6}" fill="${COLORS[name] ?? "#8c959f"}"/>`,
        `<text x="${LABEL + 14 + width}" y="${top + 15}">${speed.toFixed(speed < 10 ? 1 : 0)}</text>`,
      );
      top += ROW;
    }
  }
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${top + 10}" font-family="sans-serif" font-size="13"`;
  writeFileSync(
    file,
    `<svg ${frame}>\n<title>Load and dump speed</title>\n<rect width="100%" height="100%" fill="#fff"/>\n${shapes.join("\n")}\n</svg>\n`,
  );
}
