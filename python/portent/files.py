"""The parent of the modules that were imported by path and have no plain name.

`portent.files.srv.lib.tools` is /srv/lib/tools.py. Importing this module installs the finder for
such names, so a pickle that holds one loads in a fresh process.
"""

from portent._imports.by_path import finder as _finder

__path__: "list[str]" = []

_finder.switch.keep_on()
