import { isInside, rulesOf } from "../files/links.ts";
import { foldersUpFrom } from "../python/variables.ts";
import { shortPath } from "../rules/places.ts";
import type { Diagnosis } from "../rules/rule.ts";
import { MISSPELT_INIT } from "../rules/undiscovered-tests.ts";
import type { Fix, FixContext, Proposal } from "./fix.ts";

/** Gives a folder the `__init__.py` that it lacks, or that it has under a wrong name. */
export const packageMarker: Fix = {
  rules: ["undiscovered-tests", "missing-name", "missing-module", "shadowed-module", "relative-import"],
  *propose(diagnosis, context) {
    const { files } = context.sources;
    const { join } = rulesOf(context.root);
    const steps = foldersOf(diagnosis, context)
      .filter(
        (folder) =>
          isInside(context.root, folder) && folder !== context.root && !files.kind(join(folder, "__init__.py")),
      )
      .map((folder) => {
        const misspelt = [...(files.list(folder) ?? [])].find(
          ([name, kind]) => kind === "file" && MISSPELT_INIT.test(name) && name.includes("_"),
        );
        return { from: misspelt && join(folder, misspelt[0]), to: join(folder, "__init__.py") };
      });
    const shown = (file: string) => shortPath(file, context.root);
    for (let count = 1; count <= steps.length; count++) {
      const some = steps.slice(0, count);
      const proposal: Proposal = {
        kind: "proposal",
        summary: some
          .map(({ from, to }) => (from ? `Rename ${shown(from)} to ${shown(to)}.` : `Add an empty ${shown(to)}.`))
          .join(" "),
        edits: [],
        size: count,
        renames: some.flatMap(({ from, to }) => (from ? { from, to } : [])),
        creates: some.flatMap(({ from, to }) => (from ? [] : to)),
      };
      // An empty file brings no name, so without a misspelt one there is nothing to try.
      if (diagnosis.finding.rule !== "missing-name" || proposal.renames?.length) yield proposal;
    }
  },
};

/** The folders that may have been meant as packages, innermost first. */
function foldersOf({ finding, evidence }: Diagnosis, { sources }: FixContext): string[] {
  const cause = evidence.kind === "fault" ? evidence.fault.cause : undefined;
  if (finding.rule === "undiscovered-tests" || cause?.kind === "relative-import") {
    return [...foldersUpFrom(rulesOf(finding.file).dirname(finding.file))];
  }
  const run =
    cause?.kind === "missing-attribute" ? cause.module : cause?.kind === "missing-module" ? cause.parent : undefined;
  // A folder without the file loses to any other module of its name.
  const specs = [...(cause?.kind === "missing-attribute" ? [run?.spec] : []), ...(run?.search?.hidden ?? [])];
  const portions = (run?.search?.steps ?? []).flatMap(({ result, place }) =>
    result === "portion" && run?.spec?.kind !== "namespace"
      ? (sources.folders.candidates(run?.name ?? "", place) ?? [])
      : [],
  );
  const folders = [...specs, ...portions].flatMap((spec) => (spec?.kind === "namespace" ? (spec.locations ?? []) : []));
  return [...new Set(folders)];
}
