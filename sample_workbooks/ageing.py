"""Synthetic repairable items, made to show each step of the test for wearing out."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from ..workbook.settings import Settings
from ..workbook.tables import FLEET, WORK_ORDERS
from ..workbook.writing.blank import data_workbook

FILE = "ageing_synthetic.xlsx"
LAST_DAY = date(2026, 9, 30)
# Each fleet's serial prefix, size, power-law shape, failures by 1,500 days, and usage a day.
FLEETS = {
    "Radar": ("R", 24, 1.8, 9, 6),
    "Truck": ("T", 30, 1.0, 7, 35),
    "Generator": ("G", 20, 0.6, 10, 4),
}
AFTER_NO_FAULT = 2.0
"""How many times as often a radar fails once it has had a no-fault-found removal."""
_MODULES = {
    "Radar": ("Transmitter", "Power supply", "Receiver", "Antenna drive"),
    "Truck": ("Brakes", "Engine", "Electrics", "Steering"),
    "Generator": ("Regulator", "Fuel pump", "Starter", "Alternator"),
}
_NO_FAULT, _SECOND_MODULE = 0.12, 0.08
Rows = list[dict[str, Any]]


def workbooks() -> dict[str, bytes]:
    settings = Settings(name="Synthetic battalion", note="Every record here is synthetic.")
    fleet, orders = synthetic_log()
    return {FILE: data_workbook(settings, {WORK_ORDERS: orders, FLEET: fleet})}


def synthetic_log(seed: int = 2) -> tuple[Rows, Rows]:
    """The rows of Fleet and Work Orders. Items enter service over two years."""
    rng = np.random.default_rng(seed)
    fleet, orders = [], []
    for equipment, (prefix, size, *_) in FLEETS.items():
        for number in range(1, size + 1):
            item = {"Equipment": equipment, "Serial": f"{prefix}{number:02}"}
            born = LAST_DAY - timedelta(int(rng.integers(800, 1500)))
            fleet.append({**item, "In Service": born})
            orders += [{**item, **order} for order in _orders(rng, equipment, born)]
    orders.sort(key=lambda order: order["Opened"])
    return fleet, [{"Work Order": f"A{at:04}", **order} for at, order in enumerate(orders, 1)]


def _orders(rng: np.random.Generator, equipment: str, born: date) -> Rows:
    _, _, shape, by_1500, usual = FLEETS[equipment]
    daily, reached, factor = usual * rng.uniform(0.7, 1.3), 0.0, 1.0
    orders: Rows = []
    while True:
        reached += rng.exponential() / (by_1500 * factor)
        age = int(1500 * reached ** (1 / shape)) + 1
        if (opened := born + timedelta(age)) > LAST_DAY:
            return orders
        closed = opened + timedelta(int(rng.integers(1, 12)))
        job = {"Opened": opened, "Closed": closed if closed <= LAST_DAY else None}
        order = {**job, "Type": "Corrective", "Usage": round(age * daily)}
        if equipment == "Radar" and rng.random() < _NO_FAULT:
            orders.append({**order, "Result": "No fault found"})
            factor = AFTER_NO_FAULT
            continue
        count = 1 + (rng.random() < _SECOND_MODULE)
        for module in rng.choice(_MODULES[equipment], count, False, [0.4, 0.3, 0.2, 0.1]):
            orders.append({**order, "Component": str(module), "Result": "Replaced"})
