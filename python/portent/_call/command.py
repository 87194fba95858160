"""`portent call`."""

from __future__ import annotations

import os
import sys

from portent._launch import UsageError, run, source
from portent._launch.children import extend_to_children
from portent._launch.isolation import StandardImports
from portent._launch.layout import find_layout, find_project
from portent._launch.main_module import file_spec, find_spec, import_package, is_spec_of, new_main
from portent._launch.options import Options
from portent._launch.program import Program, check_readable, module_program
from portent._launch.streams import DataChannel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

USAGE = """\
usage: portent call [OPTIONS] MODULE|FILE [NAME [ARGS...]] [- NAME [ARGS...]]... [-- FLAGS]

Call a function, a class or a method, and print the result.
Give arguments by position or as --name VALUE. A lone `-` goes on with the result.

  --json         print the result as JSON, and the program's own output on stderr
  --root FOLDER  the folder that module names start from
  --python PATH  the interpreter; its flags (-O, -u, -X dev, ...) may be given too
  --path-syntax  allow `import ./lib/tools.py as tools` in the project's files

FLAGS: --help, --json, --verbose, --trace, --interactive, --separator WORD
`portent call MODULE [NAME] --help` shows what can be called."""


def read_options(args: list[str]) -> Options:
    kinds = {"--json": "switch", "--root": "value", "--path-syntax": "switch"}
    return Options("call", args, kinds)


def main(options: Options) -> None:
    if not options.rest:
        raise UsageError("call needs a MODULE or a FILE; see `portent call --help`")
    typed, *words = options.rest
    program = _choose(typed, options.value("--root"))
    variables, _ = Program("module", "", "", "", program.path).plain_command([])
    run.plain_start = os.getcwd(), variables, ["-c", f"import {program.name}"]
    program.enter()
    sys.argv[:] = options.rest
    if "--path-syntax" in options:
        source.enable_path_syntax()
    new_main()
    extend_to_children(None)
    # Only the function's signature tells whose `--json` a later one is, and by then the module has
    # run. So what it prints while it loads goes to stderr in either case.
    channel = DataChannel() if "--json" in options or "--json" in words else None
    module = _load_file(program) if program.file else import_package(program.name, program.name)
    with StandardImports():
        from portent._call.session import call_into

    call_into(module, program.name, typed, words, "--json" in options, channel)


def _choose(typed: str, root: str | None) -> Program:
    is_name = all(typed.split(".")) and os.sep not in typed and "/" not in typed
    if is_name and not typed.endswith(".py"):
        program = module_program(typed, root)
        top = typed.partition(".")[0]
        if root is not None or find_spec(top, [*program.path, *sys.path]):
            return program
        if not os.path.isfile(typed):
            project = find_project(os.getcwd()) or os.getcwd()
            places = (os.path.join(project, "src"), project)
            program.path += [place for place in places if find_spec(top, [place])][:1]
            return program
    file = os.path.join(typed, "__init__.py") if os.path.isdir(typed) else typed
    check_readable(file)
    layout = find_layout(file, root)
    return Program("member", typed, layout.name, layout.file, layout.path)


def _load_file(program: Program) -> ModuleType:
    name = program.name
    package = name.rpartition(".")[0]
    found = find_spec(name, import_package(package, name).__path__ if package else None)
    loaded = sys.modules.get(name)
    # This turns path syntax on if the file is marked, and so comes before the import.
    source.has_path_syntax(source.read(program.file))
    if is_spec_of(getattr(loaded, "__spec__", None) if loaded else found, program.file):
        return import_package(name, name)
    # No import leads to this file: it has no `.py`, or another module has its name.
    from _frozen_importlib import module_from_spec

    spec = file_spec(name, program.file)
    module = module_from_spec(spec)
    if found is None:
        sys.modules.setdefault(name, module)
    exec(source.code_of(spec), vars(module))
    return module
