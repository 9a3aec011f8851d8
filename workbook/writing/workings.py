"""The hidden sheet of formulas behind the dashboard.

It finds the fleets in Daily Status by itself, one to a row, and follows the same rules as
`calc.markov.levers.bank_time`. It uses nothing newer than Excel 2007, and refers to whole columns,
so that it sees rows that a paste leaves outside the table.
"""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ..days import UNDATED_PERIOD
from ..settings import SETTINGS, Settings
from ..tables import DAILY_STATUS, DASHBOARD_SHEET, UNIT_SHEET, WORKINGS_SHEET
from .book import DAY_FORMAT, Book
from .entry_sheets import rule_tests

FLEETS = 40
CHART_DAYS = 30
PICKER = "$C$4"
FIRST_FLEET_ROW = 21
CHART_ROW = FIRST_FLEET_ROW + FLEETS + 2
NAME_CELL = f"={WORKINGS_SHEET}!$A${CHART_ROW - 1}"
_PERIOD_DAYS = 31

# Formulas for one fleet's row. {Name} is that column's cell in the row, {Name_above} is all above
# it, and {Name_last} the one just above.
_PER_FLEET = {
    "First": "IF({First_last}=0,0,IFERROR(MATCH(1,Typed*ISNA(MATCH(Keys,{Key_above},0)),0),0))",
    "Key": "INDEX(Keys,{First})",
    "Unit": 'TRIM(INDEX(StatusUnit,{First})&"")',
    "Equipment": 'TRIM(INDEX(StatusEquipment,{First})&"")',
    "Label": 'IF({Unit}&{Equipment}="","The fleet",'
    '{Unit}&IF(OR({Unit}="",{Equipment}=""),""," · ")&{Equipment})',
    "Rows": "SUM((Keys={Key})*Typed)",
    "Bad": "IFERROR(MATCH(1,(Keys={Key})*Typed*Faulty,0)+1,0)",
    "Latest": "MAX({days})",
    "LatestAt": "IFERROR(MATCH({Latest},{days},0),1)",
    "Before": "MAX(IF({days}<PeriodStart,{days},-1))",
    "BeforeAt": "IF({Before}<0,0,MATCH({Before},{days},0))",
    "Twice": "SUM(({days}>=IF({Before}<0,PeriodStart,{Before}))*1)"
    '>COUNTIF({found},">0")+({Before}>=0)',
    "MC": "INDEX(StatusMC,{LatestAt})",
    "OnHand": "INDEX(StatusOnHand,{LatestAt})",
    "OwnGoal": 'IFERROR(VLOOKUP("Goal: "&{Equipment},Settings,2,FALSE)*1,0)',
    "Goal": "IF({OwnGoal}>1,{OwnGoal}/100,IF({OwnGoal}>0,{OwnGoal},UnitGoal))",
    "Available": "SUM({mc})",
    "SoFar": "SUM({on_hand})",
    "Possible": "{SoFar}+N({OnHand})*(PeriodEnd-AsOf)",
    "Left": "{Possible}-ROUNDUP(ROUND({Goal}*{Possible},6),0)-({SoFar}-{Available})",
    "Trouble": 'IF({Bad}>0,"Check row "&{Bad},IF({Twice},"Two rows for one day",""))',
}
_LISTS = ("Unit", "Equipment")
_COLUMN = {
    name: xl_col_to_name(at)
    for at, name in enumerate([*_PER_FLEET, *(f"Known{name}" for name in _LISTS)])
}
_FOUND, _MC, _ON_HAND = (len(_COLUMN) + 1 + block * (_PERIOD_DAYS + 1) for block in range(3))
_DAYS_OF = "IF((Keys={key})*Typed*(1-Faulty),INT(StatusDate),-1)"


def cell(name: str, fleet: int) -> str:
    """One of a fleet's workings, as seen from another sheet."""
    return f"{WORKINGS_SHEET}!${_COLUMN[name]}${FIRST_FLEET_ROW + fleet}"


def column(name: str) -> str:
    return f"{cell(name, 0)}:${_COLUMN[name]}${FIRST_FLEET_ROW + FLEETS - 1}"


def formula(sheet: Any, where: str, text: str, style: Any = None) -> None:
    """Store no result, so that a program must calculate it and cannot show a stale zero."""
    sheet.write_formula(where, f"={text}", style, "")


def _array(sheet: Any, where: str, text: str) -> None:
    sheet.write_array_formula(
        where if ":" in where else f"{where}:{where}", f"{{={text}}}", None, ""
    )


def add_workings(book: Book, status_columns: Sequence[str]) -> None:
    sheet = book.sheet(WORKINGS_SHEET)
    sheet.hide()
    _name_columns(book, status_columns)
    _write_scalars(book, sheet)
    header = FIRST_FLEET_ROW - 1
    sheet.write_row(header - 1, 0, [f"[{name}]" for name in _COLUMN])
    for day in range(_PERIOD_DAYS):
        formula(sheet, f"{xl_col_to_name(_FOUND + day)}{header}", f"PeriodStart+{day}")
    for row in range(FIRST_FLEET_ROW, FIRST_FLEET_ROW + FLEETS):
        _write_fleet(sheet, row)
    for name in _LISTS:
        known = f"Known{name}"
        last = f'INDEX({column(known)},MAX(1,COUNTIF({column(known)},"?*")))'
        book.xlsx.define_name(known, f"={cell(known, 0)}:{last}")
    _write_chart_data(book, sheet)


def _name_columns(book: Book, status_columns: Sequence[str]) -> None:
    ranges = {}
    for at, name in enumerate(status_columns):
        if name in ("Remarks", "In Field"):
            continue
        whole = f"'{DAILY_STATUS.name}'!${xl_col_to_name(at)}:${xl_col_to_name(at)}"
        ranges[name] = "Status" + ("Date" if at == 0 else name.replace(" ", ""))
        book.xlsx.define_name(ranges[name], f"=INDEX({whole},2):INDEX({whole},LastRow)")
        if name == "MC":
            book.xlsx.define_name("WholeMC", f"={whole}")
    numbers = "ISNUMBER(StatusDate)*ISNUMBER(StatusOnHand)*ISNUMBER(StatusMC)"
    counts = "(StatusOnHand<1)+(StatusMC<0)+(MOD(StatusMC,1)>0)+(MOD(StatusOnHand,1)>0)"
    rules = "+".join(rule_tests(DAILY_STATUS, ranges))
    names = {
        "Settings": f"{UNIT_SHEET}!$A:$B",
        "Keys": 'IFERROR(UPPER(SUBSTITUTE(TRIM(StatusUnit)&"|"&TRIM(StatusEquipment),'
        '"~","-")),"#")',
        "Typed": 'IFERROR((StatusMC<>"")*1,1)',
        "Faulty": f"IFERROR(IF({numbers},({counts}+{rules}>0)*1,1),1)",
    }
    for name, text in names.items():
        book.xlsx.define_name(name, f"={text}")


def _setting(attribute: str) -> str:
    """A numeric setting, or its default where the Unit sheet has none."""
    setting = next(setting for setting in SETTINGS if setting.attribute == attribute)
    value = f'VLOOKUP("{setting.label}",Settings,2,FALSE)'
    scaled = f"{value}/IF({value}*1>1,100,1)" if setting.kind == "rate" else f"{value}*1"
    default = getattr(Settings, attribute)
    return f"IFERROR(IF({value}*1>0,{scaled},{default}),{default})"


def _write_scalars(book: Book, sheet: Any) -> None:
    ends = [f"IFERROR(MATCH({beyond},WholeMC),2)" for beyond in ("9E+307", 'REPT("z",99)')]
    undated, picker = "AsOf<10000", f"{DASHBOARD_SHEET}!{PICKER}"
    scalars = {
        "LastRow": f"MAX(3,{','.join(ends)})+1",
        "AsOf": f"MAX(0,{column('Latest')})",
        "UnitName": 'IFERROR(VLOOKUP("Name",Settings,2,FALSE)&"","")',
        "UnitGoal": _setting("goal"),
        "GreenFrom": _setting("green"),
        "AmberFrom": _setting("amber"),
        "RedFrom": _setting("red"),
        "StartsOn": _setting("period_start"),
        "PeriodStart": f"IF({undated},AsOf-MOD(AsOf-1,{UNDATED_PERIOD}),"
        "DATE(YEAR(AsOf),MONTH(AsOf)-(DAY(AsOf)<StartsOn),StartsOn))",
        "PeriodEnd": f"IF({undated},PeriodStart+{UNDATED_PERIOD},"
        "DATE(YEAR(PeriodStart),MONTH(PeriodStart)+1,StartsOn))-1",
        "Unlisted": f"SUM(Typed)-SUM({column('Rows')})",
        "Picked": f"IFERROR(MATCH(1,({column('First')}>0)*({column('Label')}={picker}),0),1)",
        "PickedKey": f"INDEX({column('Key')},Picked)",
    }
    for row, (name, text) in enumerate(scalars.items(), 1):
        sheet.write(f"A{row}", f"[{name}]")
        _array(sheet, f"B{row}", text)
        book.xlsx.define_name(name, f"={WORKINGS_SHEET}!$B${row}")


def _write_fleet(sheet: Any, row: int) -> None:
    def block(start: int, at: int = row) -> str:
        return f"${xl_col_to_name(start)}${at}:${xl_col_to_name(start + _PERIOD_DAYS - 1)}${at}"

    header = FIRST_FLEET_ROW - 1
    own = {name: f"${letter}{row}" for name, letter in _COLUMN.items()}
    above = {name: f"${letter}${header}:${letter}{row - 1}" for name, letter in _COLUMN.items()}
    days = _DAYS_OF.format(key=own["Key"])
    terms = own | {"Key_above": above["Key"], "First_last": f"$A{row - 1}", "days": days}
    terms |= {"found": block(_FOUND), "mc": block(_MC), "on_hand": block(_ON_HAND)}
    unused = f"{own['First']}=0"
    for name, template in _PER_FLEET.items():
        text = template.format(**terms)
        _array(sheet, own[name].lstrip("$"), text if name == "First" else f'IF({unused},"",{text})')
    for name in _LISTS:
        unseen = f'({column(name)}<>"")*ISNA(MATCH({column(name)},{above[f"Known{name}"]},0))'
        text = f'IFERROR(INDEX({column(name)},MATCH(1,{unseen},0)),"")'
        _array(sheet, own[f"Known{name}"].lstrip("$"), text)
    lookup = f"IF({unused},0,IFERROR(MATCH({block(_FOUND, header)},{days},0),0))"
    _array(sheet, block(_FOUND).replace("$", ""), lookup)
    for start, counts in ((_MC, "StatusMC"), (_ON_HAND, "StatusOnHand")):
        carried = f"IF(N({own['BeforeAt']})>0,INDEX({counts},{own['BeforeAt']}),0)"
        for day in range(_PERIOD_DAYS):
            found, here = xl_col_to_name(_FOUND + day), f"{xl_col_to_name(start + day)}{row}"
            value = f"IF({found}{row}>0,INDEX({counts},{found}{row}),{carried})"
            formula(sheet, here, f"IF(OR({unused},{found}${header}>AsOf),0,{value})")
            carried = here


def _write_chart_data(book: Book, sheet: Any) -> None:
    first, last = CHART_ROW, CHART_ROW + CHART_DAYS - 1
    days = _DAYS_OF.format(key="PickedKey")
    _array(sheet, f"B{first}:B{last}", f"IFERROR(MATCH(A{first}:A{last},{days},0),0)")
    formula(sheet, f"A{first - 1}", f"INDEX({column('Label')},Picked)")
    day_style = book.style(num_format=DAY_FORMAT)
    for row in range(first, last + 1):
        day = f"AsOf-{last - row}"
        formula(sheet, f"A{row}", f'IF(OR({cell("First", 0)}=0,{day}<0),"",{day})', day_style)
        rate = f"INDEX(StatusMC,B{row})/INDEX(StatusOnHand,B{row})"
        formula(sheet, f"C{row}", f'IF(B{row}=0,"",{rate})')
        formula(
            sheet, f"D{row}", f"IF({cell('First', 0)}=0,UnitGoal,INDEX({column('Goal')},Picked))"
        )
