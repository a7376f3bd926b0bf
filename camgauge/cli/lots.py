"""The commands for lots."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
