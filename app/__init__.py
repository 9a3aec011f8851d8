"""Readiness: from a workbook of daily mission-capable counts to a commander's briefing."""

__version__ = "0.1.0"
