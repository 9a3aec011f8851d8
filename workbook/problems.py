"""What can go wrong with a user's data or call, said so that they can put it right."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from .phrases import some

MOST_NAMED = 20
"""Where more cells than this have one problem, a single message stands for them all."""
SET_ASIDE = "The row is set aside."
OWN_FAULT = "own-fault"
"""The kind of a problem that lies with Readiness, and not with the data."""
Grade = Literal["question", "caution", "note"]


class Answers(NamedTuple):
    """How a Mapping answers a question: `theirs`, in that column, is one of the `choices`."""

    column: str
    theirs: str
    choices: tuple[str, ...]


@dataclass(frozen=True)
class Problem:
    """Something wrong with the data: where it is, what it is, and how to mend it.

    An error means that a row or a sheet was set aside. After a warning the row is still used, less
    its value in any column named by `lost`. A problem that could change a headline has a `doubt`,
    which is a short sentence that stands beside the headline in every output. It is about the
    `fleet` of that name, or if that is blank, about all. `count` is how many cells it stands for.
    `outcome` says what became of the row, which does not hold where the whole answer is refused.
    A doubt about a count says by how many vehicles it `moves` it at most, where that is known.
    One that `asks` may well make a headline wrong. Its doubt is a question, and until that is
    answered no number is given. Problems of one `kind` are said once, and `alike` then says how
    many there are and where.
    """

    severity: Literal["error", "warning"]
    fault: str
    remedy: str
    file: str = ""
    sheet: str = ""
    cell: str = ""
    value: str = ""
    lost: str = ""
    doubt: str = ""
    fleet: str = ""
    count: int = 1
    outcome: str = ""
    asks: bool = False
    kind: str = ""
    moves: int = 0
    answers: Answers | None = None
    alike: str = ""

    @property
    def grade(self) -> Grade:
        return "question" if self.asks else "caution" if self.doubt else "note"

    @property
    def is_for_check(self) -> bool:
        """Whether nothing was lost and no headline is in doubt, so that only `check` shows it."""
        is_harmless = not (self.doubt or self.lost or self.kind == OWN_FAULT)
        return self.severity == "warning" and is_harmless

    @property
    def place(self) -> str:
        sheet = "" if self.sheet == self.file else self.sheet
        return ", ".join(filter(None, [self.file, sheet, self.cell and f"cell {self.cell}"]))

    @property
    def message(self) -> str:
        asked = self.doubt if self.asks and self.doubt != self.fault else ""
        return " ".join(filter(None, [self.fault, self.alike, self.outcome, asked, self.remedy]))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class DataError(Exception):
    """The data cannot be used as it is. `problems` are those found on the way."""

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems


class CallError(Exception):
    """The request is at fault: a missing file, a bad option, a target that cannot be written."""


class NoAnswerError(Exception):
    """The data is sound, but cannot support this result. The message says why, for a reader."""


class UnreadableError(Exception):
    """A value, sheet or file cannot be read. The reader turns it into a Problem."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__(f"{fault} {remedy}")
        self.fault = fault
        self.remedy = remedy


def question(kind: str, fault: str, asked: str, remedy: str, answers: Answers) -> Problem:
    """A problem that only the user can settle, and that stops every answer until they have."""
    return Problem("error", fault, remedy, doubt=asked, asks=True, kind=kind, answers=answers)


def besides_a_question(problems: Sequence[Problem]) -> Sequence[Problem]:
    """What to list with a refusal. One that asks a question says nothing else."""
    return () if any(it.asks for it in problems) else problems


def doubts_of(problems: Iterable[Problem]) -> list[str]:
    """What to show beside a headline: each kind of doubt once."""
    return list(dict.fromkeys(map(doubt_for, doubts_by_kind(problems))))


def doubts_by_kind(problems: Iterable[Problem]) -> list[list[Problem]]:
    """The problems that have a doubt, with those about all fleets first."""
    kinds: dict[str, list[Problem]] = {}
    for problem in sorted(dict.fromkeys(problems), key=lambda it: bool(it.fleet)):
        if problem.doubt:
            kinds.setdefault(problem.kind or problem.doubt, []).append(problem)
    return list(kinds.values())


def doubt_for(alike: Sequence[Problem]) -> str:
    """For problems of one kind: the first one's doubt, how many more, and how much they move."""
    said = [alike[0].doubt]
    if others := len({(it.doubt, it.fleet) for it in alike if it.doubt != alike[0].doubt}):
        said.append(f"There {'is' if others == 1 else 'are'} {others:,} more like this.")
    if moves := sum(it.moves for it in alike):
        said.append(f"The count could be out by {'1' if moves == 1 else f'up to {moves:,}'}.")
    return " ".join(said)


def by_kind(problems: Iterable[Problem]) -> list[Problem]:
    """Each kind once for each grade, as its first problem with a count of them all."""
    return [_as_one(alike, sum(it.count for it in alike)) for alike in kinds_of(problems)]


def kinds_of(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Those of one kind and grade together. Errors are apart if they are mended differently."""
    kinds: dict[object, list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        # One that has neither a place nor a fleet could not be pointed to, and so is said itself.
        is_listable = problem.kind and (problem.place or problem.fleet)
        mending = problem.remedy if problem.severity == "error" else None
        key = (problem.kind, problem.grade, mending) if is_listable else problem
        kinds.setdefault(key, []).append(problem)
    return list(kinds.values())


def gathered(first: Sequence[Problem], count: int) -> list[Problem]:
    """One problem at `count` cells: a message for each of a few, or else one for them all.

    `first` need hold only the first MOST_NAMED.
    """
    if count <= MOST_NAMED:
        return list(first)
    return [replace(_as_one(first[:5], count), moves=first[0].moves * count)]


def _as_one(alike: Sequence[Problem], count: int) -> Problem:
    first, *others = alike
    if not others:
        return first
    places = list(dict.fromkeys(filter(None, (_place_from(first, it) for it in others))))
    where = "are at" if others[0].cell else "are for"
    which = "next" if len(others) < count - 1 else "others"
    rest = f"; the {which} {where} {some(places, MOST_NAMED)}" if places else ""
    if len(others) == count - 1 == 1:
        rest = rest.replace("others are", "other is")
    return replace(
        first,
        alike=f"There are {count:,} like this{rest}.",
        count=count,
        moves=sum(it.moves for it in alike),
    )


def _place_from(first: Problem, other: Problem) -> str:
    """Where another problem is, for a reader who knows where the first is."""
    if not other.cell:
        return other.place or other.fleet
    if (other.file, other.sheet) == (first.file, first.sheet):
        return other.cell
    return f"{other.sheet if other.file == first.file else other.file} {other.cell}"
