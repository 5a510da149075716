"""The exit statuses of the command line."""

from enum import IntEnum


class Status(IntEnum):
    """The worst of several is their maximum."""

    SUCCESS = 0
    FAILED = 1
    """A statement is refuted or undefined, or a transcript changed."""
    BAD_INPUT = 2
    INTERRUPTED = 130
