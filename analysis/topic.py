"""What a family of analyses offers to the briefing, the ribbon and the data check."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..workbook.problems import Problem
from .findings import Findings, Page
from .study import Study


def _nothing(study: Study) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Topic:
    """Each part returns nothing, quickly, for a study that lacks the topic's tables.

    `check` lists the `checks`, then prints the sections of `quality` and adds its data to the JSON.
    """

    pages: Callable[[Study], Sequence[Page]] = _nothing
    analyses: Callable[[Study], Sequence[Findings]] = _nothing
    checks: Callable[[Study], Sequence[Problem]] = _nothing
    quality: Callable[[Study], Sequence[Findings]] = _nothing
