// Installs portent in every way that docs/install.md gives, outside the checkout, and uses each installation.
//   node scripts/package/try.mjs [WAY…]
import assert from "node:assert/strict";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { folderWith, newVenv, run, SCRATCH, snapshot, withoutNode } from "./sandbox.mjs";

const source = snapshot();
const url = pathToFileURL(source).href;
const { version } = JSON.parse(readFileSync(`${source}/package.json`, "utf8"));
const bare = withoutNode();

const SHOP = {
  "app.py": "import orders\n",
  "orders.py": "from customers import Customer\nclass Order: ...\n",
  "customers.py": "from orders import Order\nclass Customer: ...\n",
  "tools/__init__.py": "NAME = 'tools'\n",
  "tools/hello.py": "import sys\nfrom . import NAME\nprint(NAME, sys.argv[1:])\nsys.exit(7)\n",
};

/** Each way installs, and gives the command with the environment to run it in. */
const WAYS = {
  tarball() {
    const copy = clone();
    run(["npm", "pack"], { cwd: copy });
    return installWithNpm(`${copy}/portent-${version}.tgz`);
  },
  "npm-git": () => installWithNpm(`git+${url}`),
  wheel() {
    const out = folderWith({});
    // This makes the sdist, and the wheel from that.
    run([`${newVenv(["build"], bare)}/bin/python`, "-m", "build", "--outdir", out, source], { env: bare });
    return installWithPip(`${out}/portent_cli-${version}-py3-none-any.whl`);
  },
  "pip-git": () => installWithPip(`git+${url}`),
  "pre-commit": installAsHook,
  vsix() {
    const [copy, unpacked] = [clone(), folderWith({})];
    run(["npm", "ci"], { cwd: copy });
    run(["npm", "run", "package:vscode"], { cwd: copy });
    run(["python3", "-m", "zipfile", "-e", `${copy}/portent-${version}.vsix`, unpacked]);
    const manifest = JSON.parse(readFileSync(`${unpacked}/extension/package.json`, "utf8"));
    assert.deepEqual([manifest.version, existsSync(`${unpacked}/extension/${manifest.main}`)], [version, true]);
    assertLicences(`${unpacked}/extension/dist`);
    chmodSync(`${unpacked}/extension/dist/portent.cjs`, 0o755);
    return { portent: `${unpacked}/extension/dist/portent.cjs`, env: process.env };
  },
};

function clone() {
  const copy = folderWith({});
  run(["git", "clone", "-q", source, copy]);
  return copy;
}

function installWithNpm(what) {
  const prefix = folderWith({});
  run(["npm", "install", "--global", "--prefix", prefix, what]);
  const code = 'import { check } from "portent"; console.log(check(".", { cwd: process.argv[1] }).outcome)';
  assert.equal(run(["node", "--input-type=module", "-e", code, folderWith(SHOP)], { cwd: `${prefix}/lib` }), "error\n");
  assertLicences(`${prefix}/lib/node_modules/portent/dist`);
  return { portent: `${prefix}/bin/portent`, env: process.env };
}

function installWithPip(what) {
  const venv = newVenv([what], bare);
  const python = (...args) => run([`${venv}/bin/python`, ...args], { env: bare, cwd: folderWith(SHOP) });
  assert.equal(python("-c", "import portent; print(portent.import_file('tools/__init__.py').NAME)"), "tools\n");
  assert.equal(python("-c", "from importlib.metadata import version; print(version('portent-cli'))"), `${version}\n`);
  assert.equal(python("-m", "portent", "--version"), `portent ${version}\n`);
  assertLicences(`${python("-c", "import portent; print(*portent.__path__)").trim()}/_dist`);
  return { portent: `${venv}/bin/portent`, env: bare };
}

function installAsHook() {
  const env = { ...bare, PRE_COMMIT_HOME: folderWith({}) };
  const rev = run(["git", "rev-parse", "HEAD"], { cwd: source }).trim();
  const config = JSON.stringify({ repos: [{ repo: url, rev, hooks: [{ id: "portent" }] }] });
  const cwd = folderWith({ ...SHOP, ".pre-commit-config.yaml": config, ".gitignore": ".venv\n" });
  const git = (args, status) => run(["git", ...args], { cwd, env, status });
  run(["python3", "-m", "venv", "--without-pip", ".venv"], { cwd, env });
  git(["init", "-q"]);
  git(["add", "."]);
  run([`${newVenv(["pre-commit"], env)}/bin/pre-commit`, "install", "--install-hooks"], { cwd, env });
  const refusal = git(["commit", "-m", "A cycle"], 1);
  assert.match(refusal, /circular-import/);
  assert.match(refusal, /\.venv/, "the hook models the project's environment, and not its own");
  writeFileSync(`${cwd}/customers.py`, "class Customer: ...\n");
  git(["commit", "-am", "No cycle"]);
  git(["rm", "-q", "tools/__init__.py"]);
  assert.match(git(["commit", "-m", "Only a deletion"], 1), /NAME/);
  const program = readdirSync(env.PRE_COMMIT_HOME, { recursive: true }).find((file) => file.endsWith("/bin/portent"));
  return { portent: path.join(env.PRE_COMMIT_HOME, program), env };
}

function assertLicences(dist) {
  const text = readFileSync(`${dist}/LICENSES.txt`, "utf8");
  for (const name of ["portent", "smol-toml", "preact", "vscode-languageserver"])
    assert.match(text, new RegExp(`^${name} \\d`, "m"));
}

function use({ portent, env }) {
  const cwd = folderWith(SHOP);
  const ask = (args, status) => run([portent, ...args], { cwd, env: { ...env, PORTENT_CACHE_DIR: SCRATCH }, status });
  assert.equal(ask(["--version"]), `portent ${version}\n`);
  assert.match(ask(["check"], 1), /circular-import/);
  assert.match(ask(["explain", "python", "app.py"], 1), /cannot import name 'Order'/);
  ask(["graph"]);
  assert.match(readFileSync(`${cwd}/portent-graph.html`, "utf8"), /customers/);
  assert.ok(!existsSync(`${cwd}/__pycache__`), "the static commands ran nothing");
  assert.equal(ask(["run", "tools/hello.py", "a b", "--c"], 7), "tools ['a b', '--c']\n");
  assert.match(ask(["run", "app.py"], 1), /portent: circular-import/);
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS);
let failed = 0;
for (const name of names) {
  const started = Date.now();
  try {
    assert.ok(Object.hasOwn(WAYS, name), `the ways are: ${Object.keys(WAYS).join(", ")}`);
    use(WAYS[name]());
    console.log(`ok    ${name} (${Math.round((Date.now() - started) / 1000)} s)`);
  } catch (error) {
    failed++;
    console.log(`FAIL  ${name}\n${error.stack}`);
  }
}
rmSync(SCRATCH, { recursive: true, force: true });
console.log(`${names.length - failed} of ${names.length} ways to install work`);
process.exitCode = failed ? 1 : 0;
