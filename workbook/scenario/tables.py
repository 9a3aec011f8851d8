"""The scenario tables, declared once."""

from ..schema import Table

SCENARIO_TABLES: tuple[Table, ...] = ()
