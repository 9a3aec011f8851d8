"""The Priors table, which a higher headquarters hands down."""

from ..calc.availability import GammaRate, Given
from .reading.files import Tables
from .tables import PRIORS

Priors = dict[tuple[str, str], Given]
"""By equipment in lower case, or "" for any, and then by its Prior For."""


def read_priors(tables: Tables) -> Priors:
    """The priors that were handed down. Bad rows are reported and set aside."""
    priors: Priors = {}
    for sheet in tables.of(PRIORS):
        rows = sheet.rows.reindex(columns=[it.name for it in PRIORS.columns], fill_value="")
        for row, equipment, event, shape, rate, over in rows[sheet.good].itertuples():
            if not shape or not rate:
                column = "Prior Rate" if shape else "Prior Shape"
                sheet.report(
                    "error",
                    row,
                    column,
                    f"{column} is zero.",
                    "Make it above zero.",
                    kind="zero-prior",
                )
                continue
            given = Given(GammaRate(float(shape), float(rate)), shared=over == "Units")
            if priors.setdefault((equipment.casefold(), event or "Failure"), given) != given:
                fault = "An earlier row gives another prior for the same thing."
                sheet.report(
                    "error",
                    row,
                    "Prior Shape",
                    fault,
                    "Keep one of the two.",
                    kind="repeated-prior",
                )
    return priors


def prior_for(priors: Priors, equipment: str, event: str) -> Given | None:
    return priors.get((equipment.casefold(), event)) or priors.get(("", event))
