"""`python -m portent run|call|test`."""

import sys

if __name__ == "__main__":
    # The working folder must neither serve the launcher's imports nor reach the program unasked.
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        del sys.path[0]

    from portent._launch.cli import main

    main(sys.argv[1:])
