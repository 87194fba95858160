import assert from "node:assert/strict";
import { test } from "node:test";
import { assertConforms, caseText } from "../support/cases.ts";
import { randomProject } from "../support/random-project.ts";

const FIRST_SEED = Number(process.env.SEED ?? 1);
const PROJECTS = Number(process.env.PROJECTS ?? 25);

test("random import graphs end as they do in CPython, with the same exception and order", () => {
  const cases = {};
  for (let seed = FIRST_SEED; seed < FIRST_SEED + PROJECTS; seed++) {
    const { commands, files } = randomProject(seed);
    cases[`seed-${seed}`] = caseText(commands, files);
  }
  const [, crashing, working] = /caught \d+\/(\d+).*cleared \d+\/(\d+)/.exec(assertConforms(cases)).map(Number);
  assert.ok(Math.min(crashing, working) > (crashing + working) / 5, `${crashing} crash and ${working} work`);
});
