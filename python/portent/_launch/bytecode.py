"""Keeps portent's own bytecode in the user's cache, if Python will not keep it beside the source.

npm installs no bytecode. Under `PYTHONDONTWRITEBYTECODE`, or in a folder that is read-only, each
launch would otherwise compile the launcher again, which takes longer than Python's own start.
"""

import os
import sys
from _frozen_importlib_external import FileFinder, SourceFileLoader, cache_from_source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def use_cache_if_needed() -> None:
    if (sys.dont_write_bytecode or not os.access(_PACKAGE, os.W_OK)) and _cache_folder():
        for part in ("_launch", "_trace", "_call", "_testing"):
            folder = os.path.join(_PACKAGE, part)
            sys.path_importer_cache[folder] = FileFinder(folder, (_Loader, [".py"]))


def _cache_folder() -> str:
    """The same as in src/files/cache.ts. Empty if there is none."""
    if "PORTENT_CACHE_DIR" in os.environ:
        return os.environ["PORTENT_CACHE_DIR"]
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    places = [("XDG_CACHE_HOME", "portent"), ("HOME", f"{usual}/portent")]
    for variable, below in [("LOCALAPPDATA", "portent/Cache")] if os.name == "nt" else places:
        if os.path.isabs(os.environ.get(variable, "")):
            return os.path.join(os.environ[variable], below)
    return ""


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> "CodeType | None":
        settings = sys.dont_write_bytecode, sys.pycache_prefix
        if not os.path.isfile(cache_from_source(self.path)):
            sys.dont_write_bytecode = False
            sys.pycache_prefix = os.path.join(_cache_folder(), "bytecode")
        try:
            return super().get_code(fullname)
        except (EOFError, ValueError, TypeError, ImportError):
            # The cached file is damaged.
            return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)
        finally:
            sys.dont_write_bytecode, sys.pycache_prefix = settings
