// Makes docs/images/graph.png. After `npm run build`: node --import tsx scripts/graph/screenshot.mjs
import { mkdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { SHOP } from "../../test/graph/shop.ts";
import { portent, REPOSITORY } from "../../test/support/portent.ts";
import { project } from "../../test/support/project.ts";
import { startBrowser } from "./browser.mjs";

const cwd = project(SHOP);
const { status, stderr } = portent(["graph", "--python-version", "3.12", "--", "python", "app.py"], { cwd });
if (status !== 0) throw new Error(stderr);

const browser = await startBrowser();
const page = await browser.newPage({ viewport: { width: 1200, height: 680 }, colorScheme: "light" });
await page.goto(pathToFileURL(path.join(cwd, "portent-graph.html")).href);
await page.getByRole("tab", { name: "Cycles" }).click();
mkdirSync(path.join(REPOSITORY, "docs/images"), { recursive: true });
await page.screenshot({ path: path.join(REPOSITORY, "docs/images/graph.png") });
await browser.close();
