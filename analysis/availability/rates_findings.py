"""The rates as sentences, tables and JSON, and the priors to hand down."""

from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np

from ...calc.availability import GammaRate
from ...calc.availability.outliers import Departures
from ...calc.markov.counts import BAND
from ...workbook.problems import DataError, Problem
from .. import words
from ..findings import Field, Findings, Plot, ResultTable, Section, Value, one_screen
from ..study import Study
from . import after_repair
from .cautions import fleet_notes
from .rates import (
    FleetTallies,
    Pool,
    RateGroup,
    Side,
    exposure_records,
    groups_of,
    history_records,
    quarters_of,
)

NOTHING_AT_RISK = "Nothing was at risk, so there is no rate."
_LISTED = 20
_KEYS = {"failure": ("failures", "exposure"), "repair": ("repairs", "days_down")}
Row = dict[str, Any]


def rates_findings(study: Study, pool: Pool = "items", kind: str | None = None) -> Findings:
    """Each item's or unit's rates, with those that stand out. `kind` is one Type of work."""
    groups = rate_groups(study, pool, kind)
    data = [group_data(group, pool) for group in groups]
    told = [_section(group, own, kind) for group, own in zip(groups, data, strict=True)]
    notes = rate_notes(study, groups, pool)
    title, sections = "Failure and repair rates", [whole for whole, _ in told]
    answer = one_screen(title, [short for _, short in told])
    return study.findings(title, sections, {"groups": data}, notes, answer)


def rate_groups(study: Study, pool: Pool, kind: str | None = None) -> list[RateGroup]:
    """Raises DataError if there is nothing to rate."""
    study.refuse_if_strict()
    records, priors = _records(study, kind), study.priors
    if not records:
        message = "There is nothing to rate. It takes Work Orders, Transactions or Exposure."
        raise DataError(message, tuple(study.problems))
    if all(it.source == "exposure" for it in records):
        # With no days to confuse it with, a failure prior can only be meant for the Exposure table.
        priors = {
            (it, "Exposure"): given for (it, event), given in priors.items() if event == "Failure"
        } | priors
    return groups_of(records, quarters_of(study), priors, pool, by_type=pool == "units")


def rate_notes(study: Study, groups: list[RateGroup], pool: Pool) -> list[Problem]:
    notes = [note for subject in study.itemised for note in fleet_notes(study, subject)]
    return notes + [note for group in groups for note in _notes(group, pool)]


def members_table(group: RateGroup, pool: Pool) -> ResultTable:
    """Every item or unit of a group that has a failure rate, those that stand out first."""
    label = "serial" if pool == "items" else "unit"
    return _table(f"By {label}", label, _ranked(_rates_data(group, pool)["items"]), group)


def _ranked(items: list[Row]) -> list[Row]:
    return sorted(items, key=lambda it: (not _flags(it), -it["posterior"]["mean"]))


def priors_to_hand_down(study: Study, pool: Pool) -> list[Row]:
    """Rows of the Priors table: one prior for each type of equipment, from every unit's record."""
    rows = []
    for group in groups_of(_records(study, None), quarters_of(study), {}, pool, by_type=True):
        first = "Failure" if group.source == "history" else "Exposure"
        for event, side in ((first, group.failure), ("Repair", group.repair)):
            if side and (event != "Repair" or side.members.events.any()):
                pooled = side.pooled
                rows.append(
                    {
                        "Equipment": group.equipment,
                        "Prior For": event,
                        "Prior Shape": pooled.prior.shape,
                        "Prior Rate": pooled.prior.rate,
                        "Pooled Over": "Units" if pooled.alike or pool == "units" else "Items",
                    }
                )
    return rows


def _records(study: Study, kind: str | None) -> list[FleetTallies]:
    return [*history_records(study, kind), *exposure_records(study)]


def group_data(group: RateGroup, pool: Pool) -> Row:
    data = _rates_data(group, pool)
    for at, (name, row) in enumerate(zip(group.names, data["items"], strict=False)):
        row["time_up"] = after_repair.time_up_data(group, at)
        row["just_repaired"] = group.just_repaired.get(name)
    data["time_up"] = after_repair.time_up_data(group)
    data["independence"] = after_repair.independence_data(group)
    return data


def _rates_data(group: RateGroup, pool: Pool) -> Row:
    """The failure side's figures stand at each level, and the repair side's under `repair`."""
    failure, repair = _side_data(group, "failure"), _side_data(group, "repair")
    data: Row = {
        "name": group.name,
        "unit": group.unit or None,
        "equipment": group.equipment or None,
        "source": group.source,
        "pooled_over": pool,
        **failure[0],
        "repair": repair[0] if group.repair else None,
    }
    labels = (
        [{"serial" if pool == "items" else "unit": name} for name in group.names],
        [{"quarter": it.name} for it in group.quarters],
    )
    for key, names, own, other in zip(
        ("items", "quarters"), labels, failure[1:], repair[1:], strict=True
    ):
        rows = zip(names, own, other or repeat(None), strict=False)
        data[key] = [name | row | {"repair": mended} for name, row, mended in rows]
    data["quarters"] = [
        it for it in data["quarters"] if it["exposure"] or (it["repair"] or {}).get("days_down")
    ]
    return data


def _side_data(group: RateGroup, which: str) -> tuple[Row, list[Row], list[Row]]:
    """For the group, for each member and for each quarter."""
    side: Side | None = getattr(group, which)
    if side is None:
        return dict.fromkeys((*_KEYS[which], "prior", "posterior", "alike")), [], []
    pooled = side.pooled
    whole = {
        **{key: float(it.sum()) for key, it in zip(_KEYS[which], side.members, strict=True)},
        "prior": _gammas(pooled.prior)[0] | {"given": side.given is not None},
        "posterior": _gammas(pooled.overall)[0],
        "alike": pooled.alike,
    }
    members = _rows(_KEYS[which], *side.members, pooled.posterior, side.departures)
    return (
        whole,
        members,
        _rows(_KEYS[which], *side.quarters, *side.by_quarter()) if side.quarters else [],
    )


def _gammas(rate: GammaRate) -> list[Row]:
    columns = np.column_stack([rate.shape, rate.rate, rate.mean, *map(rate.quantile, BAND)])
    keys = ("shape", "rate", "mean", "low", "high")
    return [dict(zip(keys, row, strict=True)) for row in columns.tolist()]


def _rows(
    keys: tuple[str, str], events: Any, exposure: Any, posterior: GammaRate, found: Departures
) -> list[Row]:
    return [
        {
            keys[0]: int(events[at]),
            keys[1]: float(exposure[at]),
            "observed_rate": float(events[at] / exposure[at]) if exposure[at] else None,
            "posterior": gamma,
            "p": float(found.p[at]),
            "flag": ("high" if found.ratio[at] > 1 else "low") if found.flagged[at] else None,
        }
        for at, gamma in enumerate(_gammas(posterior))
    ]


def _notes(group: RateGroup, pool: Pool) -> list[Problem]:
    side, faults = group.failure, []
    if side is None:
        faults.append(("nothing was at risk, so there is no rate.", "Add more history."))
    elif not side.given and not side.members.events.any():
        fault = "nothing has failed, so the rate is only a cautious guess of half a failure."
        faults.append((fault, "Add more history, or a Priors table."))
    elif not side.given and len(group.names) == 1:
        fault = (
            f"one of the {pool} alone cannot show how {pool} differ, so its own rate is the prior."
        )
        faults.append((fault, f"Pool several {pool}, or add a Priors table."))
    return [
        Problem("warning", f"{group.name}: {fault}", remedy, kind="rates-caveat")
        for fault, remedy in faults
    ]


def _section(group: RateGroup, data: Row, kind: str | None) -> tuple[Section, Section]:
    """In full, and as an answer."""
    if group.failure is None:
        return (nothing := Section(group.name, [NOTHING_AT_RISK])), nothing
    pool, label = data["pooled_over"], "serial" if data["pooled_over"] == "items" else "unit"
    items = _ranked(data["items"])
    sentences = [_headline(group, data, kind)]
    for rows, key in ((items, label), (data["quarters"], "quarter")):
        flagged = [f"{it[key]} ({_flags(it)})" for it in rows if _flags(it)]
        more = [f"{len(flagged) - 5:,} more"] if len(flagged) > 5 else []
        if len(rows) > 1:
            named = words.series([*flagged[:5], *more])
            sentences.append(f"Out of the norm: {named}." if flagged else f"No {key} stands out.")
    plain = len(sentences)
    sentences += [*after_repair.sentences(data), _prior_sentence("failure", data, pool)]
    sentences += [_prior_sentence("repair", data["repair"], pool)] if data["repair"] else []
    title = f"By {label}"
    tables = [_table(title, label, items, group, detail=len(items) > _LISTED)]
    if len(items) > _LISTED:
        title += f": the first {_LISTED} of {len(items):,}"
        tables.insert(0, _table(title, label, items[:_LISTED], group))
    tables += after_repair.just_repaired_table(data)
    if data["quarters"]:
        title = "By quarter, with the estimate as it stood at the end of each"
        tables.append(_table(title, "quarter", data["quarters"], group))
    whole = Section(group.name, sentences, tables)
    worst = _table(f"The most failures, by {label}", label, items[:5], group)
    return whole, whole.first(plain, replace(worst, plot=None))


def _headline(group: RateGroup, data: Row, kind: str | None) -> str:
    rate = data["posterior"]
    if group.source == "exposure":
        return (
            f"The average failure rate is {rate['mean']:.3g} for each unit of exposure "
            f"({rate['low']:.3g} to {rate['high']:.3g}, 4 times in 5)."
        )
    work = f"{kind.lower()} work" if kind else "work of any type"
    text = f"An item goes down for {work} about once in {words.rough(1 / rate['mean'])} days up"
    if not data["repair"] or not data["repair"]["repairs"]:
        return f"{text}."
    days = data["repair"]["days_down"] / data["repair"]["repairs"]
    return f"{text}, and the average stay is {words.rough(days)} days."


def _prior_sentence(which: str, data: Row, pool: str) -> str:
    prior = data["prior"]
    gamma = f"gamma with shape {prior['shape']:.4g} and rate {prior['rate']:.4g}"
    if prior["given"]:
        return f"The {which} prior was handed down: {gamma}."
    if data["alike"]:
        return f"The {pool} differ in {which} rate no more than by chance, and share one: {gamma}."
    return f"The {which} prior, fitted to the {pool}, is {gamma}."


def _flags(row: Row) -> str:
    fails = {"high": "fails more", "low": "fails less"}.get(row["flag"])
    mends = {"high": "quick repair", "low": "slow repair"}.get(
        (row["repair"] or {}).get("flag", "")
    )
    return ", ".join(filter(None, [fails, mends]))


def _table(
    title: str, key: str, rows: list[Row], group: RateGroup, detail: bool = False
) -> ResultTable:
    dated, scale = group.source == "history", 100 if group.source == "history" else 1
    typical = float(np.median([it["posterior"]["mean"] for it in rows])) * scale
    places = int(np.clip(2 - np.floor(np.log10(typical)), 1, 12))
    axis = "Failures in 100 days up" if dated else "Failures for each unit of exposure"
    fields = [Field(key.capitalize()), Field("Failures", 0)]
    fields += [Field("Days up", 0) if dated else Field("Exposure", 2)]
    fields += [Field(it, places) for it in ("Seen", "Estimate", "Low", "High")]
    fields += [Field("Days to repair", 1)] * bool(group.repair) + [Field("Flag")]

    def cells(row: Row) -> list[Value]:
        rates = [row["observed_rate"], *(row["posterior"][it] for it in ("mean", "low", "high"))]
        repair = [1 / row["repair"]["posterior"]["mean"]] if row["repair"] else []
        scaled = [None if it is None else it * scale for it in rates]
        return [row[key], row["failures"], row["exposure"], *scaled, *repair, _flags(row)]

    plot = Plot(f"{axis}: the estimate and its range", axis, (4,), "columns", band=(5, 6))
    title = f"{title} ({axis.lower()})"
    return ResultTable(title, fields, list(map(cells, rows)), None if detail else plot, detail)
