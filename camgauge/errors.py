"""Refusals, typed by cause. Each says where, what is wrong, and what to do about it."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Self


class InputError(Exception):
    """Input that cannot be used. The command ends with exit status 2."""

    def __init__(self, cause: str, remedy: str, file: str | None = None, place: str | None = None) -> None:
        super().__init__(cause, remedy, file, place)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place

    def in_file(self, file: str) -> Self:
        """The same refusal, naming the file that the stage which raised it did not know."""
        return type(self)(self.cause, self.remedy, self.file or file, self.place)

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause} {self.remedy}"


class DesignError(InputError):
    """The design file cannot be read, or describes no possible cam."""


class KeyMistake(ValueError):
    """Raised by a table of a typed file that checks its own keys. Only the file's reader knows where it stands."""

    def __init__(self, key: str, cause: str, remedy: str) -> None:
        super().__init__(f"{key}: {cause} {remedy}")
        self.key = key
        self.cause = cause
        self.remedy = remedy


class PointsError(InputError):
    """A file of points cannot be read, or could be read in more than one way."""


class OptionError(InputError):
    """An option has an impossible value, or contradicts a file."""


class FitError(InputError):
    """The points were read, but do not fit the design or do not fix the cam's frame."""


class OutputError(InputError):
    """The results cannot be written where they were asked for."""


class ResultError(InputError):
    """A stored result is missing, damaged, too new, or unfit for what was asked of it."""


class SetupError(InputError):
    """This computer lacks something that the command needs."""


class LabError(InputError):
    """The lab file cannot be read, or lacks something that another of its keys needs."""


@contextmanager
def naming_design(path: str | PathLike[str]) -> Iterator[None]:
    """A design that loads may still be refused later, by a stage that does not know its file."""
    try:
        yield
    except DesignError as error:
        raise error.in_file(str(path)) from None
