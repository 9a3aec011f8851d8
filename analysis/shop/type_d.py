"""Type d errors: the faults that maintenance itself caused, as their malfunction codes show.

The two lists are Tables 3 and 4 of Gold and others (1980), in the codes of the Navy's 3-M system.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...calc.shop.errors import Share, Work, follows_work, share
from ...workbook.malfunction_codes import codes_in
from ...workbook.moments import seconds
from ...workbook.reading.renames import how_to_map
from ...workbook.record_links import codes
from ...workbook.tables.records import MALFUNCTION_CODE
from ..findings import Field, ResultTable
from ..study.maintenance import MaintenanceRecord
from ..words import plural
from .shares import rate_text

DEFINITE = {
    86: "Improper handling",
    87: "Improper identification",
    246: "Improper or faulty maintenance",
    301: "Foreign object damage",
    304: "Foreign object damage, self-induced",
    651: "Air in system",
    931: "Inadvertent operation",
}
PROBABLE = {
    93: "Missing part",
    105: "Loose bolts or other fasteners",
    106: "Missing bolts, nuts or screws",
    108: "Broken, faulty or missing safety wire or key",
    127: "Improper adjustment or alignment",
    135: "Binding, stuck or jammed",
    410: "Lack of lubrication, or the wrong kind",
    730: "Loose",
}
DAYS_AFTER_WORK = 2
"""A probable code is an error only if it is found within so many days of work on the item."""

_NO_CODE = 0


@dataclass(frozen=True)
class TypeD:
    """The `share` of coded orders that were errors, each of which is `definite` or `probable`.

    The `unconfirmed` have a probable code and followed no work, so they are not errors.
    """

    share: Share
    definite: int
    probable: int
    unconfirmed: int

    def data(self) -> dict[str, Any]:
        """As JSON has it."""
        return {**self.share._asdict(), "definite": self.definite, "probable": self.probable}


def with_type_d(jobs: pd.DataFrame, record: MaintenanceRecord) -> pd.DataFrame:
    """Some of the record's jobs, with each one's `code`, and whether that makes it an error."""
    code = _code_of_jobs(record.orders).reindex(jobs.index, fill_value=_NO_CODE)
    suspect, probable = code.isin(PROBABLE).to_numpy(), np.zeros(len(jobs), bool)
    if suspect.any():
        item, found = jobs["item"].to_numpy()[suspect], seconds(jobs["Opened"])[suspect]
        probable[suspect] = follows_work(item, found, _finished_work(record), DAYS_AFTER_WORK)
    return jobs.assign(code=code, definite=code.isin(DEFINITE), probable=probable)


def _code_of_jobs(lines: pd.DataFrame) -> "pd.Series[int]":
    """Of all the codes on a job's lines, the one that points most surely to an error."""

    def sureness(code: int) -> tuple[bool, bool, int]:
        return code in DEFINITE, code in PROBABLE, code

    written = lines[MALFUNCTION_CODE.name]
    surest = [max(codes_in(it), key=sureness, default=_NO_CODE) for it in written.cat.categories]
    ranked = sorted(set(surest), key=sureness)
    rank, typed = np.array([ranked.index(it) for it in surest]), codes(written) > 0
    best = pd.Series(rank[codes(written)[typed]]).groupby(lines["job"].to_numpy()[typed]).max()
    return pd.Series(np.array(ranked)[best], best.index)


def _finished_work(record: MaintenanceRecord) -> Work:
    """Jobs of every Type. One that ended at a time unknown is dated by its opening."""
    jobs = record.jobs[record.jobs["Closed"].notna() | ~record.jobs["end_known"]]
    ended = jobs["Closed"].fillna(jobs["Opened"])
    return Work(jobs["item"].to_numpy(), seconds(jobs["Opened"]), seconds(ended))


def type_d_rate(jobs: pd.DataFrame) -> TypeD | None:
    """For jobs from `with_type_d`. It is None if none of them has a code."""
    definite, probable = int(jobs["definite"].sum()), int(jobs["probable"].sum())
    errors = share(definite + probable, int((jobs["code"] != _NO_CODE).sum()))
    suspects = int(jobs["code"].isin(PROBABLE).sum())
    return TypeD(errors, definite, probable, suspects - probable) if errors else None


def type_d_sentences(found: TypeD | None, jobs: pd.DataFrame) -> list[str]:
    """The rate of these jobs and how it is made up, or else what would give one."""
    if found is None:
        return [what_type_d_needs(jobs)]
    said, days = [type_d_headline(found, jobs)], plural(DAYS_AFTER_WORK, "day")
    if found.share.cases:
        said.append(
            f"Those errors are {found.definite:,} definite, by the code alone, and "
            f"{found.probable:,} probable, found within {days} of other work on the same item. "
            "Type II/d may count the same faults, so do not add the two rates."
        )
    if found.unconfirmed:
        said.append(
            f"Not counted as errors: {plural(found.unconfirmed, 'order')} with a probable code, "
            f"such as a loose or missing part, but no work finished in the {days} before."
        )
    if found.share.cases and codes(jobs["Trade"]).any():
        said.append("A Type d error stands against the trade that mended it, whoever caused it.")
    return said


def type_d_headline(found: TypeD, jobs: pd.DataFrame) -> str:
    """The rate, with the cautions that must go wherever it does."""
    errors = found.share
    said = [
        f"Malfunction codes put {errors.cases:,} of {plural(errors.out_of, 'coded order')} down to "
        f"faulty maintenance: a Type d error rate of {rate_text(errors)}."
    ]
    if not errors.cases and not found.unconfirmed:
        said.append("That means nothing if your codes are from another list than the Navy's 3-M.")
    if errors.cases and (uncoded := len(jobs) - errors.out_of):
        said.append(
            f"It leaves out {plural(uncoded, 'order')} with no code that can be read. With no "
            f"error there, it would be {errors.cases / len(jobs):.1%}."
        )
    if found.unconfirmed and not jobs["end_known"].all():
        said.append("It may be too low, because some finished work has no Closed date.")
    return " ".join(said)


def what_type_d_needs(jobs: pd.DataFrame) -> str:
    """For jobs that give no rate."""
    column = MALFUNCTION_CODE.name
    wanted = 'three-digit codes such as 246 or "105 - loose bolts"'
    if codes(jobs[column]).any():
        return f"Type d errors are not measured, because {column} holds no {wanted}."
    return (
        f"Type d errors, the faults that maintenance caused, are not measured. They need a "
        f"{column} column in Work Orders, with {wanted}. If yours has another header, rename it, "
        f"or {how_to_map('Their Name', column)}."
    )


def type_d_orders(jobs: pd.DataFrame) -> ResultTable:
    """The orders that were counted, for somebody who knows the equipment to review."""
    names = ["Work Order", "Serial", "Opened", "Trade", "Component"]
    meanings, counted = DEFINITE | PROBABLE, jobs[jobs["definite"] | jobs["probable"]]
    counted = counted.sort_values(["Opened", "Serial", "code"])
    shown = counted.assign(Opened=counted["Opened"].dt.date)[[*names, "code"]]
    rows = [
        (*cells, f"{code:03}", meanings[code], "Definite" if code in DEFINITE else "Probable")
        for *cells, code in shown.itertuples(index=False)
    ]
    fields = [Field(it) for it in (*names, "Code", "Meaning", "Error")]
    table = ResultTable("Orders counted as Type d errors", fields, rows, detail=len(rows) > 20)
    return table.without_empty_columns()
