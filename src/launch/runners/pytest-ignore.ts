/** The files and folders that collection leaves out. */
import { tryAttribute } from "../../evaluate/attributes.ts";
import { itemsOf } from "../../evaluate/iteration.ts";
import { textOf } from "../../evaluate/models/library.ts";
import { fnmatch } from "../../evaluate/models/testing/fnmatch.ts";
import { step } from "../../evaluate/models/testing/steps.ts";
import { either, LIKELY, NO, type Odds, UNLIKELY, YES } from "../../evaluate/odds.ts";
import { truth } from "../../evaluate/truth.ts";
import { bestGuess, is, settle } from "../../evaluate/values.ts";
import { configObject } from "./pytest-config.ts";
import { callHook } from "./pytest-hooks.ts";
import { conftestsAt, pluginsAt } from "./pytest-plugins.ts";
import { flagValues, listOf, type Session } from "./pytest-session.ts";

/** A pattern without a slash is for the last part of the path alone. */
export function matchesPath({ m: { paths } }: Session, path: string, given: string): boolean {
  const pattern = given.replaceAll("/", paths.sep);
  if (!pattern.includes(paths.sep)) return fnmatch(paths.basename(path), pattern);
  return fnmatch(path, paths.isAbsolute(pattern) ? pattern : `*${paths.sep}${pattern}`);
}

type Ignorer = (path: string, isFolder: boolean) => readonly [reason: string, odds: Odds] | undefined;

/** `pytest_ignore_collect`, for the entries of one folder. */
export function ignorerAt(session: Session, folder: string): Ignorer {
  const { m, cwd } = session;
  const { paths, files } = m;
  const hooked = pluginsAt(session, folder).filter(({ dict }) => dict.entries.has("pytest_ignore_collect"));
  const lists = (["collect_ignore", "collect_ignore_glob"] as const).map((name) => listedIn(session, folder, name));
  const [ignore, globs] = ["--ignore", "--ignore-glob"].map((flag) =>
    flagValues(session, flag).map((path) => paths.resolve(cwd, path)),
  );
  const closed = listOf(session, "norecursedirs");
  return (path, isFolder) => {
    for (const plugin of hooked.toReversed()) {
      let odds: Odds | undefined;
      step(m, { phase: "test" }, () => {
        const offer = () => ({ collection_path: { kind: "path", text: path } as const, config: configObject(session) });
        const answer = callHook(session, plugin, "pytest_ignore_collect", offer) ?? null;
        if (answer !== null) odds = truth(m, answer);
      });
      if (odds === NO) return undefined;
      if (odds !== undefined && odds > UNLIKELY) return ["the hook pytest_ignore_collect", odds];
    }
    if (ignore?.includes(path)) return ["--ignore", YES];
    if (globs?.some((glob) => fnmatch(path, glob))) return ["--ignore-glob", YES];
    const isEnvironment = isFolder && ["pyvenv.cfg", "conda-meta"].some((mark) => files.kind(paths.join(path, mark)));
    if (isEnvironment && !session.args.flags.has("--collect-in-virtualenv")) return ["a virtual environment", YES];
    if (isFolder && closed.some((pattern) => matchesPath(session, path, pattern))) return ["norecursedirs", YES];
    const odds = lists.reduce<Odds>((most, list) => either(most, list(path)), NO);
    return odds === NO ? undefined : ["collect_ignore in conftest.py", odds];
  };
}

/** The odds that the nearest conftest.py with such a list names a path. */
function listedIn(session: Session, folder: string, name: string): (path: string) => Odds {
  const { m } = session;
  const holder = conftestsAt(session, folder).findLast(({ dict }) => dict.entries.has(name));
  const slot = holder && tryAttribute(m, holder, name);
  if (holder?.run.file === undefined || slot === undefined) return () => NO;
  const home = m.paths.dirname(holder.run.file);
  const { items, isExact } = itemsOf(m, settle(slot));
  const texts = items.map((item) => textOf(bestGuess(item)));
  const listed = texts.flatMap((text) => (text === undefined ? [] : [m.paths.resolve(home, text)]));
  const isSure = isExact && !is(slot, "maybe") && !items.some((item) => is(item, "unknown"));
  return (path) => {
    const isListed = listed.some((entry) => (name.endsWith("glob") ? fnmatch(path, entry) : entry === path));
    return isSure ? (isListed ? YES : NO) : isListed ? LIKELY : UNLIKELY;
  };
}
