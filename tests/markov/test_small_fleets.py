"""What `fit` says of a small fleet never denies the breakdowns and repairs in its counts."""

import re

import numpy as np
import pandas as pd
import pytest

import readiness
from readiness.analysis.counts.fit import fit_findings
from readiness.loading import prepared

DAYS = 90
IN_FIELD = np.arange(DAYS) % 30 > 24
DENIAL = re.compile(r"no sign|never|\bno (breakdown|repair)|about 0(\.0)? (a week|days)")


def counts_of(size, rng):
    """Rare faults, some only in the field, and repairs from quick to next to never."""
    garrison, field = rng.choice([0, 0.002, 0.01]), rng.choice([0.02, 0.08])
    repair, up, counts = rng.choice([0.003, 0.03, 0.3]), rng.integers(size // 2, size + 1), []
    for out in IN_FIELD:
        up += rng.binomial(size - up, repair) - rng.binomial(up, field if out else garrison)
        counts.append(up)
    return np.array(counts)


@pytest.fixture(scope="module")
def fleets():
    """Each one's changes from day to day, its JSON, and all that is said of it."""
    rng, dates = np.random.default_rng(0), pd.date_range("2026-01-05", periods=DAYS)
    made = {f"M{size}-{at}": (size, counts_of(size, rng)) for size in range(1, 15) for at in "abcd"}
    table = pd.concat(
        pd.DataFrame({"Date": dates, "Equipment": name, "On Hand": size, "MC": mc}).assign(
            **{"In Field": IN_FIELD}
        )
        for name, (size, mc) in made.items()
    )
    found = fit_findings(prepared(readiness.load([table.reset_index(drop=True)])))
    return [
        (np.diff(made[it["equipment"]][1]), it, " ".join(section.sentences))
        for it, section in zip(found.data["fleets"], found.sections, strict=True)
    ]


def test_no_sentence_denies_what_the_counts_show(fleets):
    for moves, _, said in fleets:
        assert not DENIAL.search(said)
        assert "hardly changed" not in said or np.abs(moves).sum() < 3


def test_where_the_chain_puts_a_rate_at_none_the_falls_and_rises_are_given(fleets):
    at_none = [it for it in fleets if it[1]["p1"] == 1 or it[1]["p2"] == 0]
    assert sum(it["p1"] == 1 and (moves < 0).any() for moves, it, _ in at_none) >= 3
    assert any(it["p2"] == 0 and (moves > 0).any() for moves, it, _ in at_none)
    for moves, _, said in at_none:
        for way, times in (("fallen", (moves < 0).sum()), ("risen", (moves > 0).sum())):
            assert (f"{way} {'once' if times == 1 else times}" in said) == (times > 0)
