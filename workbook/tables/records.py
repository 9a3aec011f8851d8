"""The tables of the maintenance record: items, their work orders and their parts."""

from dataclasses import replace

from ..schema import AtMost, Column, Kind, Table
from . import exports, words
from .common import DECISION, EQUIPMENT, SERIAL, UNIT, WORK_ORDER

UNKNOWN_TYPE = "Unknown"
"""The Type of an order whose word for it is not known. It is not taken for a failure."""

_UNIT = replace(UNIT, exports=exports.UNIT)
_EQUIPMENT = replace(EQUIPMENT, exports=exports.EQUIPMENT)
_SERIAL = replace(SERIAL, exports=exports.SERIAL)
_WORK_ORDER = replace(WORK_ORDER, exports=exports.WORK_ORDER)
_SWAP = (
    Column(
        "Serial Removed",
        Kind.NAME,
        "The serial of the engine or other major assembly that came out.",
        "Removed Serial|Serial Off|Old Serial",
        exports=exports.SERIAL_REMOVED,
    ),
    Column(
        "Serial Installed",
        Kind.NAME,
        "The serial of the assembly that went in.",
        "Installed Serial|Serial On|New Serial",
        exports=exports.SERIAL_INSTALLED,
    ),
)
_SWAP_NAMES = tuple(column.name for column in _SWAP)
MALFUNCTION_CODE = Column(
    "Malfunction Code",
    Kind.NAME,
    "How it failed, as a three-digit code of the Navy's 3-M system, such as 020 or "
    '"105 - loose bolts". It gives the Type d error rate. A column that mostly holds such codes is '
    f"also read under {exports.MAYBE_MALFUNCTION_CODE.replace('|', ', ')}.",
    exports=exports.MALFUNCTION_CODE,
)
"""Few units keep it, so a new workbook has this column only if it is given codes."""


def _moment(name: str, help: str, aliases: str, exports: str, blanks: str = "") -> Column:
    return Column(name, Kind.MOMENT, help, aliases, blanks=blanks, exports=exports)


FLEET = Table(
    "Fleet",
    "One row for each item.",
    (
        _UNIT,
        _EQUIPMENT,
        _SERIAL,
        _moment(
            "In Service", "When it joined the fleet.", "In Service Date|Joined", exports.IN_SERVICE
        ),
        _moment(
            "Out of Service", "When it left.", "Out of Service Date|Retired", exports.OUT_OF_SERVICE
        ),
    ),
    needs=(("Serial",),),
    rules=(AtMost("In Service", "Out of Service"),),
    dispensable=("In Service", "Out of Service"),
)


WORK_ORDERS = Table(
    "Work Orders",
    "One row for each job.",
    (
        _WORK_ORDER,
        _UNIT,
        _EQUIPMENT,
        _SERIAL,
        _moment(
            "Opened", "When the job began.", "Date Opened|Open Date|Open|Eröffnet", exports.OPENED
        ),
        _moment(
            "Closed",
            "When it ended. Blank while it is open.",
            "Date Closed|Close Date|Completed|Date Completed|Abgeschlossen",
            exports.CLOSED,
            f"{words.NOT_YET}|{words.ORDER_STATUS['Open']}",
        ),
        Column(
            "Type",
            Kind.CHOICE,
            "The kind of work.",
            "Work Type|Order Type|Maintenance Type",
            choices=words.ORDER_TYPE,
            unknown=UNKNOWN_TYPE,
            exports=exports.TYPE,
        ),
        Column(
            "Status",
            Kind.CHOICE,
            "Where the order stands. It settles an order that has no Closed date.",
            choices=words.ORDER_STATUS,
            codes=words.SAP_STATUS,
            unknown="",
            exports=exports.STATUS,
        ),
        _moment(
            "Expected",
            "When it is expected to end: the ECD.",
            "",
            exports.EXPECTED_END,
            f"{words.NOT_YET}|Unknown|UNK",
        ),
        Column(
            "Deadlined",
            Kind.FLAG,
            "Whether it kept the item down. Blank is yes.",
            "NMC",
            choices=words.DEADLINED,
            unknown="",
            exports=exports.DEADLINED,
        ),
        Column(
            "Trade",
            Kind.NAME,
            "Who did the work.",
            "Shop|MOS|Work Center|Work Centre",
            exports=exports.TRADE,
        ),
        Column("Mission", Kind.NAME, "The operation or exercise it fell in.", "Operation|Einsatz"),
        Column(
            "Man Hours",
            Kind.NUMBER,
            "Labour spent.",
            "MH|Labor Hours|Labour Hours",
            exports=exports.MAN_HOURS,
        ),
        Column(
            "Usage",
            Kind.NUMBER,
            "The meter reading.",
            "Miles|Mileage|Odometer|Meter|Km",
            exports=exports.USAGE,
        ),
        Column(
            "Component",
            Kind.NAME,
            "What failed.",
            "Module|Assembly|Baugruppe",
            exports=exports.COMPONENT,
        ),
        Column(
            "Fault",
            Kind.NOTE,
            "What was wrong.",
            "Defect|Description|Fault Description",
            exports=exports.FAULT,
        ),
        Column(
            "Result",
            Kind.NAME,
            "What was found or done.",
            "Outcome|Action|Action Taken",
            exports=exports.RESULT,
        ),
        DECISION,
        *_SWAP,
        MALFUNCTION_CODE,
    ),
    needs=(("Serial", "Opened"),),
    rules=(AtMost("Opened", "Closed"),),
    dispensable=(
        *("Work Order", "Closed", "Type", "Status", "Expected", "Deadlined", "Trade", "Mission"),
        *("Man Hours", "Usage", "Component", "Result", *_SWAP_NAMES, MALFUNCTION_CODE.name),
    ),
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
            exports=exports.STOCK_NUMBER,
        ),
        Column(
            "Item",
            Kind.NAME,
            "Its name.",
            "Nomenclature|Part Name|Description",
            exports=exports.ITEM,
        ),
        Column(
            "Quantity", Kind.NUMBER, "How many were ordered.", "Qty|Menge", exports=exports.QUANTITY
        ),
        _moment(
            "Ordered", "When it was ordered.", "Date Ordered|Order Date|Bestellt", exports.ORDERED
        ),
        _moment(
            "Received",
            "Blank while it is awaited.",
            "Date Received|Erhalten",
            exports.RECEIVED,
            f"{words.NOT_YET}|{words.AWAITED}",
        ),
        _moment(
            "Expected",
            "When it is expected to ship: the ESD.",
            "",
            exports.EXPECTED_SHIPPING,
            f"{words.NOT_YET}|{words.AWAITED}|Unknown|UNK",
        ),
        Column("Relevance", Kind.NUMBER, "How much the part matters to the mission."),
        DECISION,
        *_SWAP,
    ),
    needs=(("Stock Number", "Ordered"),),
    rules=(AtMost("Ordered", "Received"),),
    dispensable=(
        *("Work Order", "Item", "Quantity", "Received", "Expected", "Relevance"),
        *_SWAP_NAMES,
    ),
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
        replace(WORK_ORDER, help="The order's number, if an item can have several open at once."),
    ),
    needs=(("Date", "Transaction", "Serial"),),
)
