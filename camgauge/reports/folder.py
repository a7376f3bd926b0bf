"""Writing whole or not at all. A failed run leaves earlier results as they were."""

import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from secrets import token_hex

from camgauge.errors import OutputError


@contextmanager
def whole_file(path: str | PathLike[str], *, spare: Collection[Path] = ()) -> Iterator[Path]:
    """Yields a path to write to. It takes the place of `path` if the block ends well.

    `spare` are the command's inputs, which it must not overwrite.
    """
    target = Path(path)
    if target.name in ("", ".."):
        raise OutputError("This is a folder.", "Give the name of a file.", str(target))
    if any(target.resolve() == source.resolve() for source in spare):
        raise OutputError("This is the file that was read.", "Write to another.", str(target))
    with whole_folder(target.parent, shown=target) as staging:
        yield staging / target.name


@contextmanager
def whole_folder(
    path: str | PathLike[str], *, owned: Collection[str] = (), shown: Path | None = None
) -> Iterator[Path]:
    """Yields an empty folder to write to. Its files move into `path` if the block ends well.

    `owned` names every file that such a result may have. Those that this run did not write are removed,
    so that no old report stands beside new figures; other files in the folder are left alone. The first
    of them goes first and arrives last, so that its presence vouches for the rest.
    """
    folder = Path(path)
    try:
        # Staging on the same disk makes each move a rename, and nothing is made above it until the end.
        base = next(place for place in (folder.absolute(), *folder.absolute().parents) if place.exists())
        work = base / f".camgauge-{token_hex(4)}"
        try:
            (work / "new").mkdir(parents=True)
            yield work / "new"
            _move_in(work, folder, list(owned))
        finally:
            shutil.rmtree(work, ignore_errors=True)
    except OSError as error:
        raise OutputError(
            f"It cannot be written: {error.strerror or error}.",
            "Choose a place that you may write to, and close any program that has its files open.",
            str(shown or folder),
        ) from None


def _move_in(work: Path, folder: Path, owned: list[str]) -> None:
    new, old = work / "new", work / "old"
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        new.rename(folder)
        return
    names = list(dict.fromkeys([*owned, *sorted(file.name for file in new.iterdir())]))
    if taken := [name for name in names if (folder / name).is_dir()]:
        raise IsADirectoryError(0, f"{taken[0]} is a folder")
    old.mkdir()
    moves = [(folder / name, old / name) for name in names if (folder / name).exists()]
    moves += [(new / name, folder / name) for name in reversed(names) if (new / name).exists()]
    begun = 0
    try:
        for source, target in moves:
            begun += 1
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves[:begun]):
            if target.exists() and not source.exists():
                target.rename(source)
        raise
