"""Importing this package turns on every hook that the import helpers have."""

import portent
from portent.STDLIB import colorsys as colorsys

portent.enable_path_syntax()
portent.enable_search_path()
portent.install_excepthook()
portent.on_import(lambda importer: None)
portent.submodules()
portent.export("._private", "Exported")
portent.import_file("off-path")
