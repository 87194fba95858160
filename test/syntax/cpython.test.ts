/** The parser against each CPython on this machine. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { after, describe, test } from "node:test";
import { mutants } from "../../scripts/syntax/mutate.ts";
import { Oracle } from "../../scripts/syntax/oracle.ts";
import codecs from "../../src/syntax/codecs.generated.json" with { type: "json" };

const PROGRAMS = readFileSync(new URL("programs.txt", import.meta.url), "utf8").split("----\n");

function oneOraclePerVersion() {
  const pyenv = path.join(process.env.PYENV_ROOT ?? path.join(homedir(), ".pyenv"), "versions");
  const folders = [
    ...(existsSync(pyenv) ? readdirSync(pyenv).map((version) => path.join(pyenv, version, "bin")) : []),
    // A shim exists even for a version that is not selected.
    ...(process.env.PATH ?? "").split(path.delimiter).filter((folder) => !folder.endsWith("shims")),
  ];
  return [9, 10, 11, 12, 13, 14, 15].flatMap((minor) => {
    const python = folders.map((folder) => path.join(folder, `python3.${minor}`)).find(existsSync);
    return python ? [new Oracle(python)] : [];
  });
}

async function disagreements(oracle, sources) {
  const found = [];
  for (const source of sources) {
    const { outcome, detail } = await oracle.compare(Buffer.from(source), true);
    if (outcome !== "accepted" && outcome !== "rejected") found.push({ outcome, detail, source: String(source) });
  }
  return found;
}

const oracles = oneOraclePerVersion();
test("there is a CPython to compare with", () => assert.notEqual(oracles.length, 0));

for (const oracle of oracles) {
  describe(`as CPython 3.${oracle.minor}`, () => {
    after(() => oracle.close());
    const library = ["dataclasses", "contextlib"].map((name) =>
      readFileSync(path.join(oracle.stdlib, `${name}.py`), "utf8"),
    );

    test("small programs get the same tree, or the same error on the same line", async () => {
      assert.deepEqual(await disagreements(oracle, PROGRAMS), []);
    });

    test("so do they with CRLF, with CR, with a BOM and without a last line end", async () => {
      const saved = PROGRAMS.flatMap((text) => [
        text.replaceAll("\n", "\r\n"),
        `\ufeff${text.replaceAll("\n", "\r").trimEnd()}`,
      ]);
      assert.deepEqual(await disagreements(oracle, saved), []);
    });

    test("library modules get the same tree, checked or skimmed", async () => {
      assert.deepEqual(await disagreements(oracle, library), []);
    });

    test("bytes that do not decode get the same verdict", async () => {
      const sources = [
        "x = 1\n# \xff\n",
        "x = 1\ny = '\xff'\n",
        "# coding: utf8\n\n# \xff\n",
        "\xef\xbb\xbf# coding: latin-1\n",
        "#\n# coding: nope\n",
        "x = 1\n# coding: nope\n",
        "# coding: ascii\n# \xe9\n",
        "# coding: rot13\n",
        "# coding: utf-16\n",
        "# vim: fileencoding=Latin-1-unix\nx = '\xe9'\n",
        "# coding: gbk\nx = '\xd6\xd0'\n",
        "# coding: gbk\nx = '\xd6'\n",
        "# coding: sjis\nx = '\x95\x5c'\n",
        "x = 1\n#\0\n",
        "\xff\xfex\0",
      ];
      assert.deepEqual(
        await disagreements(
          oracle,
          sources.map((raw) => Buffer.from(raw, "latin1")),
        ),
        [],
      );
    });

    test("the Windows and ISO code pages give the same strings", async () => {
      const names = Object.keys(codecs.tables).filter((name) => /^(cp125|iso8859|koi8_[ru]|mac_roman)/.test(name));
      const sources = names.map((name) => Buffer.from(`# coding: ${name}\nx = '\xe4\xe9\xf1'\n`, "latin1"));
      assert.deepEqual(await disagreements(oracle, sources), []);
    });

    test("no valid mutant is rejected or misread, and over 99% get the same verdict and line", async () => {
      const count = 1500;
      const found = await disagreements(oracle, mutants(PROGRAMS, 1, count));
      assert.deepEqual(
        found.filter(({ outcome }) => outcome === "false alarm" || outcome === "wrong tree"),
        [],
      );
      assert.ok(found.length < count / 100, JSON.stringify(found, undefined, 1));
    });
  });
}
