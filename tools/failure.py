"""How a command fails: with one message and an exit code."""

from enum import IntEnum


class Exit(IntEnum):
    """`pyegl run` passes on the program's own code, so its own lie where programs' seldom do."""

    FAILED = 1
    TOO_FEW_FRAMES = 120
    PICTURE_DIFFERS = 121
    STRICT_FINDINGS = 122
    TIMED_OUT = 124
    CANNOT_DO = 125
    CANNOT_EXECUTE = 126
    NOT_FOUND = 127


class Failure(Exception):
    """Something for the user to fix. The text says what, and how."""

    def __init__(self, message: str, code: Exit = Exit.CANNOT_DO) -> None:
        super().__init__(message)
        self.code = code
