// Times how long the graph page of an installed package takes to become usable, beside an empty page.
//   node bench/graph.mjs --python ENV/bin/python [--rounds 7] [PACKAGE]
import { cpSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { startBrowser } from "../scripts/graph/browser.mjs";
import { measure, median, output, PORTENT } from "./measure.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: "string", default: "python3" }, rounds: { type: "string", default: "7" } },
});
const name = positionals[0] ?? "django";
const locate = `import importlib.util as u; print(u.find_spec("${name}").submodule_search_locations[0])`;
const python = output([values.python, "-c", "import sys; print(sys.executable)"]);
const cwd = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const browser = await startBrowser();

/** The page's own clock at the frame after the next, by when what has been drawn is on the screen. */
const painted = (page) =>
  page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now())))),
  );

/** Each sample has a browser context of its own, so nothing is cached. */
async function open(file, then) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  await page.goto(pathToFileURL(path.join(cwd, file)).href);
  const wall = await painted(page);
  const { metrics } = await session.send("Performance.getMetrics");
  const times = [wall, 1000 * metrics.find((metric) => metric.name === "ProcessTime").value];
  if (then) times.push(await then(page).then(() => painted(page)));
  await page.close();
  return times;
}

async function unfoldLargest(page) {
  await page.evaluate(() => {
    const size = (box) => Number.parseInt(box.querySelector(".subtitle").textContent, 10);
    const [largest] = [...document.querySelectorAll(".box:has(.fold)")].sort((a, b) => size(b) - size(a));
    largest.querySelector(".fold").dispatchEvent(new MouseEvent("click", { bubbles: true }));
  });
  await page.locator(".title").nth(1).waitFor();
}

try {
  cpSync(output([python, "-c", locate]), path.join(cwd, name), { recursive: true });
  writeFileSync(path.join(cwd, "empty.html"), "<!doctype html><p>empty");
  const made = measure({ argv: [...PORTENT, "graph", "--python", python, "-o", "graph.html"], cwd });
  const size = (statSync(path.join(cwd, "graph.html")).size / 2 ** 20).toFixed(1);
  console.log(
    `portent graph: ${made.wallMs.toFixed(0)} ms wall, ${made.cpuMs.toFixed(0)} ms CPU, ${made.peakMb.toFixed(0)} MB; page ${size} MB`,
  );
  const samples = [];
  for (let round = 0; round < Number(values.rounds); round++) {
    samples.push([...(await open("empty.html")), ...(await open("graph.html", unfoldLargest))]);
  }
  const [empty, emptyCpu, drawn, drawnCpu, unfolded] = [0, 1, 2, 3, 4].map((column) =>
    median(samples.map((sample) => sample[column])),
  );
  console.log(`empty page painted: ${empty.toFixed(0)} ms wall, ${emptyCpu.toFixed(0)} ms of the renderer's CPU`);
  console.log(
    `overview painted: ${drawn.toFixed(0)} ms wall, ${drawnCpu.toFixed(0)} ms CPU, in wall time ${(drawn / empty).toFixed(1)} times the empty page`,
  );
  console.log(`largest package unfolded as well: ${unfolded.toFixed(0)} ms from the start`);
} finally {
  await browser.close();
  rmSync(cwd, { recursive: true });
}
