import type { Machine } from "../machine.ts";
import { type Model, type Native, native, type Value } from "../values.ts";
import { builtinFunctions } from "./builtins.ts";
import { contextlib } from "./contextlib.ts";
import { decorators } from "./decorators.ts";
import { dicts } from "./dicts.ts";
import { enums } from "./enum.ts";
import { dynamicCode } from "./exec.ts";
import { frames } from "./frames.ts";
import { importlib } from "./importlib.ts";
import { iterators } from "./iterators.ts";
import type { Library } from "./library.ts";
import { lists } from "./lists.ts";
import { namedTuples } from "./named-tuples.ts";
import { objects } from "./objects.ts";
import { os } from "./os.ts";
import { pathlib } from "./pathlib.ts";
import { pkgutil } from "./pkgutil.ts";
import { reflection } from "./reflection.ts";
import { regex } from "./regex.ts";
import { runpy } from "./runpy.ts";
import { sets } from "./sets.ts";
import { specs } from "./specs.ts";
import { strings } from "./strings.ts";
import { sys } from "./sys.ts";
import { mock } from "./testing/mock.ts";
import { pytest } from "./testing/pytest.ts";
import { testCase } from "./testing/test-case.ts";
import { unittest } from "./testing/unittest.ts";

/** A function, since these files and the evaluator import each other. */
function libraries(): readonly Library[] {
  return [
    builtinFunctions,
    contextlib,
    decorators,
    dicts,
    dynamicCode,
    enums,
    frames,
    importlib,
    iterators,
    lists,
    namedTuples,
    objects,
    os,
    pathlib,
    pkgutil,
    reflection,
    regex,
    runpy,
    sets,
    specs,
    strings,
    sys,
    mock,
    pytest(),
    testCase(),
    unittest(),
  ];
}

type Table<T> = Map<string, Map<string, T>>;

interface Index {
  readonly names: Table<Native | ((m: Machine) => Value)>;
  readonly methods: Table<Native>;
  readonly constructors: Map<string, Model>;
}

let built: Index | undefined;

function index(): Index {
  if (built) return built;
  const { names, methods, constructors }: Index = { names: new Map(), methods: new Map(), constructors: new Map() };
  for (const library of libraries()) {
    fill(names, library.calls, (model, name) => native(name, model));
    fill(names, library.values, (make) => make);
    fill(methods, library.methods, (model, name) => ({ ...native(name, model), isMethod: !name.endsWith(".__new__") }));
    for (const [label, model] of Object.entries(library.constructors ?? {})) constructors.set(label, model);
  }
  built = { names, methods, constructors };
  return built;
}

function fill<From, To>(
  table: Table<To>,
  given: Readonly<Record<string, Readonly<Record<string, From>>>> | undefined,
  convert: (from: From, fullName: string) => To,
): void {
  for (const [holder, members] of Object.entries(given ?? {})) {
    const row = table.get(holder) ?? new Map<string, To>();
    table.set(holder, row);
    for (const [name, member] of Object.entries(members)) row.set(name, convert(member, `${holder}.${name}`));
  }
}

export function modelledValue(m: Machine, module: string, name: string): Value | undefined {
  const entry = index().names.get(module)?.get(name);
  return typeof entry === "function" ? entry(m) : entry;
}

export function modelledNames(module: string): readonly string[] {
  return [...(index().names.get(module)?.keys() ?? [])];
}

export function methodOf(label: string, name: string): Native | undefined {
  return index().methods.get(label)?.get(name);
}

export function constructorOf(label: string): Model | undefined {
  return index().constructors.get(label);
}
