"""A table with a row for each roller of a turret: its pitch error and its diameter."""

from camgauge.importers.turret_table.reader import Drawn, TurretTable, read_turret_table

__all__ = ["Drawn", "TurretTable", "read_turret_table"]
