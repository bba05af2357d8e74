"""Failures that are shown to the user as a message and an exit status, never as a traceback."""


class ConcatError(Exception):
    """A source or a stage failed."""

    exit_status = 1


class UsageError(ConcatError):
    """The command or the settings are wrong."""

    exit_status = 2
