"""The ranges in the daily-count functions' examples."""

from ...sample_workbooks.olwell import FIGURE_7, FIGURE_7_FIELD_DAYS, ON_HAND

TANKS = [
    ["Day", "On Hand", "MC", "In Field"],
    *(
        [day, ON_HAND, mc, "Yes" if day in FIGURE_7_FIELD_DAYS else "No"]
        for day, mc in enumerate(FIGURE_7, 1)
    ),
]
"""Olwell's Figure 7."""
