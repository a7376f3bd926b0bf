"""Holding the counts that a table states against the rows that it has."""

from dataclasses import dataclass, field

from camgauge.errors import PointsError


@dataclass
class Counts:
    """A count may be of the whole table, or of the rows from it to some later title, or back to one."""

    rows: int = 0
    breaks: set[int] = field(default_factory=lambda: {0})  # the number of rows before each title
    stated: list[tuple[int, int, str]] = field(default_factory=list)  # count, rows before it, place

    def mark_break(self) -> None:
        self.breaks.add(self.rows)

    def state(self, count: int, place: str) -> None:
        self.stated.append((count, self.rows, place))

    def check(self, points: int) -> None:
        self.mark_break()
        for count, before, place in self.stated:
            spans = count > 0 and (before + count in self.breaks or before - count in self.breaks)
            if not spans and count not in (points, self.rows):
                found = min((end for end in self.breaks if end > before), default=2 * before) - before
                raise PointsError(
                    f"The file gives a count of {count:,} points but holds {found:,} there, "
                    "so it is cut short or was edited.",
                    "Copy or export it again; if that number is no count, delete its line.",
                    place=place,
                )
