"""The three-digit codes by which a shop says how a thing failed, however a cell writes them."""

import re

_WORDS = r"[^\W\d].*"
_FORMS = tuple(
    re.compile(form)
    for form in (
        r"'?([0-9]{1,3})(?:[.,]0+)?",
        rf"([0-9]{{1,3}}) ?[-–—:(] ?{_WORDS}",
        # With no mark after it, a shorter number is a count, as in "2 bolts missing".
        rf"([0-9]{{3}}) {_WORDS}",
        rf"{_WORDS}(?:\(| [-–—] )([0-9]{{3}})\)?",
    )
)
_BEFORE_ANOTHER = re.compile(r" ?[,;/] ?(?=[0-9]{3}(?: ?[-–—:,;/]|$))")


def codes_in(text: str) -> list[int]:
    """The codes in a cell's text: 20 from "020", "20.0", "020 - worn" or "Worn (020)".

    Zero is no code, since it is what systems and formulas give for a blank.
    """
    found = (form.fullmatch(each) for each in _BEFORE_ANOTHER.split(text) for form in _FORMS)
    return list(dict.fromkeys(code for match in found if match and (code := int(match[1]))))
