"""The commands for machining."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
