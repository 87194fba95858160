"""`from portent.LOCALS import config` gives the project's module, whatever hides it."""

from portent._imports.scopes import open_scope as _open_scope

__path__: "list[str]" = []
__getattr__ = _open_scope(__name__)
