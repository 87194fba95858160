"""Calls anything in a module from the command line, with the grammar of Python Fire."""

from portent._launch import UsageError


class BadArguments(UsageError):
    """The words do not fit. Another reading of them may."""
