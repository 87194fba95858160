"""`python -m portent run|call|test`, and in the wheel every other command too."""

import os
import sys

if __name__ == "__main__":
    # The working folder must neither serve the launcher's imports nor reach the program unasked.
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        del sys.path[0]

    if sys.argv[1:2] not in (["run"], ["call"], ["test"]):
        from portent import _command

        if os.path.isfile(_command.BUNDLE):
            sys.exit(_command.main())

    from portent._launch.cli import main

    main(sys.argv[1:])
