"""The commands: for each, its function, and the words that --help has for it and its flags."""

from collections.abc import Callable, Collection
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import ageing, briefing, counts, items, repairs, shop
from ..analysis.briefing.sections import SECTIONS
from ..keywords import keywords_of
from ..loading import Study, load
from .demo import demo
from .flags import Flag, flag, in_panel, parameters
from .new import new
from .running import Function, report, write_briefing, write_draft, write_scenario

commands = typer.Typer()
_reading, _look = in_panel("Reading the data"), in_panel("How it looks")
_counting, _what_if = in_panel("Counting failures"), in_panel("What if")
_reports, _where = in_panel("Reports"), in_panel("Where it runs")

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="Workbooks, CSV or TSV files, or folders of them.",
        show_default=False,
    ),
]
Orders = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[FILE...]", help="Work orders, and any parts and fleet list."),
]
_FILES = Parameter("files", Parameter.KEYWORD_ONLY, annotation=Files)
_SHARED = {
    "map": _reading("Read one header as another. Can be repeated.", metavar='"THEIRS=OURS"'),
    "date_order": _reading("For text dates such as 03/04/26.", case_sensitive=False),
    "as_of": _reading(
        "A date, or a date and time. Nothing later is used. Default: the last date.", metavar="WHEN"
    ),
    "strict": _reading("Refuse bad rows; do not set them aside."),
    "no_factors": flag("Ignore field days and Factor: columns."),
    "goal": flag("Such as 90%. Overrides the Unit sheet.", metavar="RATE"),
    "on": flag("The day that matters. Overrides the Unit sheet.", metavar="DATE"),
    "model": flag(
        "best blends in work orders that bear out the counts, and else is two-speed. From "
        "counts: two-speed, chain (Olwell's), plain-chain (its estimates taken as exact). Item by "
        "item: learned, exponential (Mimms's), gamma, weibull, lognormal.",
        metavar="NAME",
    ),
    "seed": flag("For the random draws."),
    "day_rule": flag("Count an item as down only after 24 hours down.", "--24-hour-rule"),
    "source": _counting("The table of failures. Default: Events, if it has rows."),
    "clock": _counting(
        "Age as days in service (the default), as Usage, or on one calendar for all."
    ),
    "since": _counting("The day from which the work orders are complete.", metavar="DATE"),
    "end": _counting("The end for items of Events that have none.", metavar="AGE"),
    "no_merge": _counting("Count an item's orders on one day as separate failures."),
    "no_nff": _counting("Do not count no-fault-found removals as failures."),
}


def _add(
    function: Function,
    help: str,
    run: Callable[..., None] = report,
    files: Parameter = _FILES,
    without: Collection[str] = (),
    **own: Flag,
) -> None:
    """Make a command. Its flags are the keywords of `function`, of `run` and of `load`."""
    flags, reading, printing = _SHARED | own, keywords_of(load), keywords_of(run)

    def command(files: list[Path] | None, **typed: Any) -> None:
        how = {name: typed.pop(name, it.default) for name, it in reading.items()}
        output = {name: typed.pop(name) for name in printing}
        keywords = {name: value for name, value in typed.items() if value is not None}
        # Unlike `load`, this reads nothing until the rest of the call has been found sound.
        run(function, Study(files, **how) if files else None, keywords, **output)

    declared = [files, *parameters(function, flags), *printing.values()]
    declared += [it for it in parameters(load, flags) if it.name not in without]
    command.__signature__ = Signature(declared)  # type: ignore[attr-defined]
    command.__annotations__ = {it.name: it.annotation for it in declared}
    commands.command(function.__name__.replace("_", "-"), help=help)(command)


commands.command()(demo)
_add(
    briefing.brief,
    "Write the commander's briefing, as a PDF, slides or a web page.",
    write_briefing,
    output=flag("A .pdf, .pptx or .html file.", "--output", "-o", metavar="OUT"),
    sections=_look(
        f"After page one, only these: {', '.join(SECTIONS)}.", metavar="A,B", repeats=False
    ),
    paper=_look("Overrides the Unit sheet.", case_sensitive=False),
    crest=_look("For the head of each page.", metavar="PICTURE"),
    templates=_look("Your own templates.", metavar="DIR"),
    engine=_look("What makes a PDF."),
)


commands.command()(new)
_add(
    briefing.map,
    "Draft a Mapping of the headers and codes that were not understood.",
    write_draft,
    without=("as_of", "strict"),
    output=flag("Where to write it.", "--output", "-o", metavar="MAPPING.xlsx"),
)
_add(
    briefing.check,
    "List every problem in the data by cell, with a remedy.",
    strict=flag("", "--strict/--no-strict", hidden=True),
)
_add(counts.status, "Give the slant, who is down, what changed, and the period's days so far.")
_add(
    counts.plan,
    "Say what to expedite, exchange or move to meet the goal on the key date.",
    expedite=flag("The most stock numbers to chase. Default: the Unit sheet's, or 5.", metavar="N"),
    no_exchange=flag("Move no part from one vehicle to another."),
)
_add(
    counts.fit,
    "Estimate breakdown and repair rates, and what would change them.",
    method=flag("Least squares, or the exact likelihood."),
)
_add(
    counts.forecast,
    "Forecast each day's count, and the chance of meeting the goal.",
    days=flag("How many days ahead."),
    histories=flag("Also simulate this many futures."),
)
_add(counts.backtest, "Score the forecast on your own history, beside two naive ones.")
_add(
    repairs.durations,
    "Fit how long repairs, supply or anything else takes, counting what is still open.",
    column=flag('Downtime, "Man Hours", "Supply Time", or a column of Durations.', metavar="NAME"),
    by=flag("Fit each Trade, Unit or other group. Can be repeated.", metavar="NAME"),
    within=flag("Give the chance that it ends within N more days.", metavar="N"),
    waited=flag("For that chance: it has lasted M days already.", metavar="M"),
    percentile=flag("Such as 99%. Can be repeated.", metavar="SHARE"),
    level=flag("Of the bounds.", metavar="SHARE"),
    split=flag("Test the fit before this date on the durations since.", metavar="DATE"),
    drop_collective=flag("Leave out orders that cover several items."),
    resamples=flag("For bootstraps and permutations; 0 for none."),
)
_add(
    repairs.parts,
    "Rank the critical parts, size their stock, and name the items that keep breaking.",
    fill_rate=flag("The share of demand that stock should meet.", metavar="SHARE"),
    type=flag("Only parts for Corrective or Scheduled work.", metavar="TYPE"),
    top=flag("How many to print. JSON and -o have all."),
)
_add(
    repairs.spares,
    "Choose the spares to buy for a budget or a fill rate, or to take on a mission.",
    budget=flag("The most to spend. Overrides the Unit sheet.", metavar="N"),
    fill=flag("The share of demand to meet at least cost. With no budget, 95%.", metavar="RATE"),
    days=flag("The days of a mission with no resupply, or 0 for none.", metavar="N"),
)
_add(
    items.availability,
    "Forecast vehicle by vehicle what will be up on the day.",
    days=flag("How many days ahead. Default: to the key date, or 30.", show_default=False),
    need=flag(
        "How many of a type must be up, or a rate such as 90%. Can be repeated. "
        "Default: the Deployment sheet, or each fleet's goal.",
        metavar='"EQUIPMENT=N"',
    ),
    model=flag(
        "learned, exponential (Mimms's), gamma, weibull or lognormal. best is the "
        "forecast that every command gives. The rest go by the orders alone.",
        metavar="NAME",
    ),
    runs=flag("How many futures to simulate."),
    fixed_rates=flag("Take the estimated rates as exact, as Mimms does."),
)
_add(
    items.rates,
    "Estimate each item's failure and repair rates, and flag the unusual.",
    pool=flag("Compare the items of each fleet, or the units that hold each type."),
    type=flag("Count only this type of work.", case_sensitive=False),
    hand_down=flag("Also write a Priors table for other units to use.", metavar="FILE.xlsx"),
)
_add(
    ageing.trend,
    "Say whether the fleet is improving, steady or wearing out, and the failures to expect.",
    by=flag(
        "Group by Unit, Equipment, Serial, Year in service, a column of Events, or all. "
        "Default: by fleet.",
        metavar="NAME",
    ),
    days=flag("How many days to forecast. For Work Orders, 90 by default."),
    ahead=flag("Or how much more age or usage each item runs up."),
)
_add(
    ageing.cox,
    "Measure what goes with more failures, by Cox regression.",
    factors=flag(
        'Columns of Events; NFF or a module, for an earlier one; "Earlier failures"; '
        "Unit, Equipment or Year. Default: your columns, or NFF and the commonest modules.",
        metavar="A,B",
    ),
    strata=flag("What has its own baseline, or none. Default: each Equipment.", metavar="NAME"),
)
_add(
    shop.simulate,
    "Simulate the maintenance shop: what do more mechanics, faster parts or fewer errors buy?",
    without=("date_order", "as_of"),
    runs=flag("How many runs. Default: the scenario's."),
    days=flag("Days in each. Default: the scenario's."),
    set=_what_if(
        "Change the scenario: errors=0.1, manning=1.2, fleet=+2, cannibalise=yes, "
        "or any other name in Shop Settings. Can be repeated.",
        metavar="NAME=VALUE",
    ),
    courses=_what_if("Compare the courses in Shop Courses."),
    compare=_what_if(
        'Compare a course of action, such as "Training: errors=0.5; emt=0.9". Can be repeated.',
        metavar="CHANGES",
    ),
    sweep=_what_if("Compare each of several values: errors=1,0.5,0.1.", metavar="NAME=A,B"),
    staffing=_what_if("Find the man-hours and mechanics needed, by trade."),
    detail=_reports("Print the reports by month and item too."),
    trace=_reports("List the events of run 1."),
    trace_item=_reports("Only those of this item.", metavar="N"),
    trace_job=_reports("Only those of this job.", metavar="N"),
    workers=_where("Default: every core.", metavar="N"),
    scheduler=_where("Use this Dask cluster.", metavar="ADDRESS"),
)
_add(
    shop.error_rates,
    "Estimate maintenance error rates from no-defect removals, repeats and malfunction codes.",
    within=flag("A like fault this soon is a repeat.", metavar="DAYS"),
)
_add(
    shop.scenario,
    "Draft a scenario for `simulate` from your work orders. With none, write a sample to edit.",
    write_scenario,
    _FILES.replace(annotation=Orders, default=None),
    output=flag("Where to write it.", "--output", "-o", metavar="FILE.xlsx"),
    unit=flag("Whose fleet, if there are several."),
    equipment=flag("Which fleet."),
)
