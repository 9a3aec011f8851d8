"""Every table, declared once. The reader, the blank workbook and docs/tables.md follow this."""

from dataclasses import replace

from .limits import MAX_ITEMS
from .scenario.tables import SCENARIO_TABLES
from .schema import AddsUp, AtMost, Column, Kind, Table

UNIT = Column(
    "Unit",
    Kind.NAME,
    "Who holds the fleet. Fill it on every row, or on none to use the name on the Unit sheet.",
    "UIC|Unit Name|Organization|Organisation|Battalion|Company|Einheit|Verband|Unité|Unidad",
)
EQUIPMENT = Column(
    "Equipment",
    Kind.NAME,
    "The type of equipment, spelled the same way each time.",
    "Equipment Type|Equip|Model|Fleet|System|Vehicle Type|End Item|Platform|Gerät|Matériel|Equipo",
)
SERIAL = Column(
    "Serial",
    Kind.NAME,
    "The item's serial or bumper number.",
    "Serial Number|Serial No|SN|Bumper|Bumper Number|Bumper No|Admin No|Admin Number|Tail Number"
    "|Registration|Seriennummer|Kennzeichen",
)
_WORK_ORDER = Column(
    "Work Order",
    Kind.NAME,
    "The order's number.",
    "WO|WO Number|WO No|Work Order Number|Work Order No|Job|Job Number|ERO|Auftrag",
)
_FAILED = Column("Failed", Kind.FLAG, "1 if it ended in a failure, 0 if still running.", "Observed")


def _count(name: str, help: str, aliases: str = "", minimum: int = 0) -> Column:
    return Column(name, Kind.COUNT, help, aliases, minimum, MAX_ITEMS)


DAILY_STATUS = Table(
    "Daily Status",
    "One row for each fleet each day. Without Date or Day, a fleet's rows are consecutive days.",
    (
        Column(
            "Date",
            Kind.DAY,
            "The day of the count.",
            "Report Date|Status Date|As Of|As Of Date|DTG|Julian Date|Julian|Datum|Stichtag|Fecha",
        ),
        Column("Day", Kind.DAY, "A day number, if there are no dates.", "Day Number|Day No|Tag"),
        UNIT,
        EQUIPMENT,
        _count(
            "On Hand",
            "How many the unit holds.",
            "OH|Qty|Quantity|Qty On Hand|On Hand Qty|Qty OH|Total|Assigned|Possessed|Bestand|Ist",
            minimum=1,
        ),
        _count(
            "MC",
            "How many are mission capable, fully or partly.",
            "Mission Capable|MC Count|MC Qty|Qty MC|M|Up|Available|Operational|Einsatzbereit",
        ),
        _count("FMC", "Fully mission capable.", "Fully Mission Capable|Voll einsatzbereit"),
        _count(
            "PMC",
            "Partly mission capable.",
            "Partly Mission Capable|Partially Mission Capable|Bedingt einsatzbereit",
        ),
        _count(
            "NMC",
            "Not mission capable.",
            "Non Mission Capable|Not Mission Capable|NMC Count|NMC Qty|N|Down|Deadlined"
            "|Nicht einsatzbereit",
        ),
        _count("NMCM", "Of those down, how many are in maintenance.", "NMC Maintenance"),
        _count("NMCS", "Of those down, how many wait for parts.", "NMC Supply"),
        Column(
            "In Field",
            Kind.FLAG,
            "Yes if the fleet was in the field that day. If blank, the Training Plan decides.",
            "Field|Field Day|Day In Field|In The Field|FTX|Im Feld|Übung",
        ),
        _count("Breakdowns", "How many went down since the last report.", "Broke|Ausfälle"),
        _count("Repairs", "How many came back up since the last report.", "Repaired|Fixed"),
        Column(
            "Remarks", Kind.NOTE, "Anything worth a note.", "Remark|Notes|Note|Comments|Comment"
        ),
    ),
    needs=(
        ("MC", "On Hand"),
        ("MC", "NMC"),
        ("FMC", "PMC", "On Hand"),
        ("FMC", "PMC", "NMC"),
    ),
    rules=(
        *(AtMost(part, "On Hand") for part in ("MC", "FMC", "NMC", "NMCM", "NMCS")),
        AddsUp(("FMC", "PMC"), "MC"),
        AddsUp(("MC", "NMC"), "On Hand"),
        AddsUp(("NMCM", "NMCS"), "NMC"),
        AddsUp(("FMC", "PMC", "NMC"), "On Hand"),
        AddsUp(("MC", "NMCM", "NMCS"), "On Hand"),
        AddsUp(("FMC", "PMC", "NMCM", "NMCS"), "On Hand"),
    ),
    takes_factors=True,
)

TRAINING_PLAN = Table(
    "Training Plan",
    "One row for each spell in the field, past or planned.",
    (
        Column(
            "Start", Kind.DAY, "The first day in the field.", "Start Date|From|Begin|Beginn|Von"
        ),
        Column("End", Kind.DAY, "The last day in the field.", "End Date|To|Finish|Ende|Bis"),
        Column("Event", Kind.NOTE, "Its name on the briefing.", "Exercise|Training|Name|Vorhaben"),
        replace(UNIT, help="Leave blank if every unit in this workbook takes part."),
        replace(EQUIPMENT, help="Leave blank if every type of equipment takes part."),
    ),
    needs=(("Start", "End"),),
    rules=(AtMost("Start", "End"),),
    shared_fleet=True,
)

FLEET = Table(
    "Fleet",
    "One row for each item.",
    (
        UNIT,
        EQUIPMENT,
        SERIAL,
        Column("In Service", Kind.MOMENT, "When it joined the fleet.", "In Service Date|Joined"),
        Column("Out of Service", Kind.MOMENT, "When it left.", "Out of Service Date|Retired"),
    ),
    needs=(("Serial",),),
    rules=(AtMost("In Service", "Out of Service"),),
)

WORK_ORDERS = Table(
    "Work Orders",
    "One row for each job.",
    (
        _WORK_ORDER,
        UNIT,
        EQUIPMENT,
        SERIAL,
        Column("Opened", Kind.MOMENT, "When the job began.", "Date Opened|Open Date|Open|Eröffnet"),
        Column(
            "Closed",
            Kind.MOMENT,
            "When it ended. Blank while it is open.",
            "Date Closed|Close Date|Completed|Date Completed|Abgeschlossen",
        ),
        Column(
            "Type",
            Kind.CHOICE,
            "The kind of work.",
            "Work Type|Order Type|Maintenance Type",
            choices={
                "Corrective": "Unscheduled|Repair|Breakdown|CM",
                "Scheduled": "Preventive|Planned|Service|PM|PMCS",
                "Other": "",
            },
        ),
        Column("Deadlined", Kind.FLAG, "Whether it kept the item down. Blank is yes.", "NMC"),
        Column("Trade", Kind.NAME, "Who did the work.", "Shop|MOS|Work Center|Work Centre"),
        Column("Mission", Kind.NAME, "The operation or exercise it fell in.", "Operation|Einsatz"),
        Column("Man Hours", Kind.NUMBER, "Labour spent.", "MH|Labor Hours|Labour Hours"),
        Column("Usage", Kind.NUMBER, "The meter reading.", "Miles|Mileage|Odometer|Meter|Km"),
        Column("Component", Kind.NAME, "What failed.", "Module|Assembly|Baugruppe"),
        Column("Fault", Kind.NOTE, "What was wrong.", "Defect|Description|Fault Description"),
        Column("Result", Kind.NAME, "What was found or done.", "Outcome|Action|Action Taken"),
    ),
    needs=(("Serial", "Opened"),),
    rules=(AtMost("Opened", "Closed"),),
)

PARTS = Table(
    "Parts",
    "One row for each part ordered.",
    (
        _WORK_ORDER,
        UNIT,
        EQUIPMENT,
        Column(
            "Stock Number",
            Kind.NAME,
            "The part's stock number.",
            "NSN|NIIN|Stock No|Part Number|Part No|Versorgungsnummer",
        ),
        Column("Item", Kind.NAME, "Its name.", "Nomenclature|Part Name|Description"),
        Column("Quantity", Kind.NUMBER, "How many were ordered.", "Qty|Menge"),
        Column("Ordered", Kind.MOMENT, "When it was ordered.", "Date Ordered|Order Date|Bestellt"),
        Column("Received", Kind.MOMENT, "Blank while it is awaited.", "Date Received|Erhalten"),
        Column("Relevance", Kind.NUMBER, "How much the part matters to the mission."),
    ),
    needs=(("Stock Number", "Ordered"),),
    rules=(AtMost("Ordered", "Received"),),
)

TRANSACTIONS = Table(
    "Transactions",
    "A log of repair orders being opened, changed and closed.",
    (
        Column("Date", Kind.MOMENT, "When it was entered.", "Transaction Date|Datum"),
        Column(
            "Transaction",
            Kind.CHOICE,
            "0/A opens an order, 0/C changes its category and 9/C closes it.",
            "Transaction Code|Trans",
            choices={"0/A": "O/A", "0/C": "O/C", "9/C": ""},
        ),
        UNIT,
        EQUIPMENT,
        SERIAL,
        Column("Category", Kind.NAME, "M deadlines the item.", "Cat|Category Code"),
        Column("Deadline Date", Kind.MOMENT, "When it went down.", "DCD|Date Deadlined"),
        replace(_WORK_ORDER, help="The order's number, if an item can have several open at once."),
    ),
    needs=(("Date", "Transaction", "Serial"),),
)

DURATIONS = Table(
    "Durations",
    "Lengths of time in any numeric column, or as Lower and Upper bounds.",
    (
        _FAILED,
        Column("Count", Kind.COUNT, "How many items the row stands for.", "Frequency|Qty"),
        Column("Lower", Kind.NUMBER, "It lasted at least this long.", "Lower Bound"),
        Column("Upper", Kind.NUMBER, "It ended by this time.", "Upper Bound"),
        Column("Censored", Kind.FLAG, "In place of Failed: 1 if still running.", "Suspended"),
        Column("Entry", Kind.NUMBER, "How long it had lasted when first watched.", "Entry Age"),
    ),
    needs=(("Failed",), ("Lower", "Upper")),
    rules=(AtMost("Lower", "Upper"),),
    keeps_others=True,
)

EVENTS = Table(
    "Events",
    "Each item's failures by age, or its spells from Start to Stop with any factors.",
    (
        UNIT,
        EQUIPMENT,
        replace(SERIAL, aliases=f"{SERIAL.aliases}|ID|Item ID|System ID"),
        # Beside Start and Stop this may be a factor, so the analysis refuses negative ages.
        Column(
            "Age",
            Kind.NUMBER,
            "The item's age at the event, in days, miles or any one unit.",
            "Time|Time Since New|Alter",
            minimum=None,
        ),
        Column(
            "Event",
            Kind.CHOICE,
            "What happened. An item with no start is watched from new. Give every item an end.",
            "Event Type|Ereignis",
            choices={
                "start": "begin|entry|Beginn",
                "failure": "failed|fail|F|1|repair|replacement|removal|Ausfall",
                "no fault found": "NFF",
                "end": "stop|censored|suspended|0|Ende",
            },
        ),
        Column("Start", Kind.NUMBER, "Its age when the spell began.", "Start Age|TStart"),
        Column("Stop", Kind.NUMBER, "Its age when the spell ended.", "Stop Age|TStop|End|End Age"),
        replace(_FAILED, aliases=f"{_FAILED.aliases}|Failure"),
        WORK_ORDERS["Component"],
        WORK_ORDERS["Result"],
        Column(
            "New At",
            Kind.NUMBER,
            "For staggered entry: when the item was new, on a clock that the fleet shares.",
        ),
    ),
    needs=(
        ("Serial", "Age", "Event"),
        ("Serial", "Start", "Stop", "Failed"),
        ("Serial", "Start", "Stop", "Event"),
    ),
    keeps_others=True,
)

EXPOSURE = Table(
    "Exposure",
    "How long each item ran, and how often it failed.",
    (
        UNIT,
        EQUIPMENT,
        SERIAL,
        Column("Exposure", Kind.NUMBER, "Time or usage at risk.", "Operating Time|Time At Risk"),
        Column("Failures", Kind.COUNT, "Failures in that time.", "Failure Count"),
    ),
    needs=(("Exposure", "Failures"),),
)

PRIORS = Table(
    "Priors",
    "Gamma priors for failure and repair rates, as `readiness rates --hand-down` writes them.",
    (
        replace(EQUIPMENT, help="Leave blank if the prior is for every type of equipment."),
        Column(
            "Prior For",
            Kind.CHOICE,
            "Failure or Repair, in days, or failures in the Exposure table. Blank is Failure.",
            choices={"Failure": "Failures|Up", "Repair": "Repairs|Down", "Exposure": ""},
        ),
        Column("Prior Shape", Kind.NUMBER, "How many events the prior is worth.", "Shape"),
        Column("Prior Rate", Kind.NUMBER, "The days, or Exposure, in which they fell.", "Rate"),
        Column(
            "Pooled Over",
            Kind.CHOICE,
            "Units if a unit's items share one rate. Items, or blank, if each has its own.",
            choices={"Items": "Item", "Units": "Unit"},
        ),
    ),
    needs=(("Prior Shape", "Prior Rate"),),
    shared_fleet=True,
)

DEPLOYMENT = Table(
    "Deployment",
    "The mix of equipment that must be up on the key date.",
    (
        replace(UNIT, help="Leave blank to draw on every unit that holds the type."),
        EQUIPMENT,
        _count("Required", "How many must be up.", "Needed|Need|Required Count"),
    ),
    needs=(("Equipment", "Required"),),
    shared_fleet=True,
)

TABLES = (
    DAILY_STATUS,
    TRAINING_PLAN,
    FLEET,
    WORK_ORDERS,
    PARTS,
    TRANSACTIONS,
    DURATIONS,
    EVENTS,
    EXPOSURE,
    PRIORS,
    DEPLOYMENT,
    *SCENARIO_TABLES,
)

UNIT_SHEET = "Unit"
OWN_SHEET_PREFIX = "RDY "
"""Begins the name of each sheet of results that the add-in writes. They are never read as data."""
GUIDE_SHEET, DASHBOARD_SHEET, WORKINGS_SHEET = "Start Here", "Dashboard", "Workings"
