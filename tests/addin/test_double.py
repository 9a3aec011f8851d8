"""The workbook double offers nothing that xlwings and Excel do not."""

import inspect

import pytest
import xlwings
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.interpreter._inventory import member_exists

from hosts import double

CLASSES = ("App", "Books", "Book", "Sheets", "Sheet", "Names", "Name", "Table", "Range")


@pytest.mark.parametrize("name", CLASSES)
def test_each_member_has_xlwings_signature(name):
    real = getattr(xlwings.main, name)
    offered = vars(getattr(double, name))
    protocols = ("__iter__", "__len__", "__getitem__")
    for member in (it for it in offered if not it.startswith("_") or it in protocols):
        ours, theirs = offered[member], inspect.getattr_static(real, member)
        assert isinstance(ours, property) == isinstance(theirs, property), member
        if isinstance(ours, property):
            assert theirs.fset or not ours.fset, member
            continue
        wanted = inspect.signature(theirs).parameters
        for at, parameter in enumerate(inspect.signature(ours).parameters.values()):
            assert parameter.kind is parameter.KEYWORD_ONLY or list(wanted)[at] == parameter.name
            assert parameter.name in wanted, member
        required = (it for it in wanted.values() if it.default is it.empty)
        assert {it.name for it in required} <= inspect.signature(ours).parameters.keys(), member


def test_each_api_member_is_in_excels_type_library():
    for kind, members in double.API.items():
        if kind != "Workbooks":
            assert all(member_exists(kind, member, "excel") for member in members), kind
    # That one type is missing from pyOpenVBA's copy of the library, but is in its model.
    assert Workbooks._vba_members["add"].parameters == ("Template",)
    assert not member_exists("Workbook", "NoSuchMember", "excel")
