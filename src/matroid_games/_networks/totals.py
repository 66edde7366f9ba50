"""How a total shows itself: by its label, and by being the sum of the rest."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

_SUM = (
    r"(?:sub-?)?totals?|totale|totaal|totalt|totaux|sums?|suma|summa|somme|soma|(?:zwischen|gesamt)?summe|(?:ins)?gesamt"
    r"|(?:gesamt)?ergebnis|razem|celkem|toplam|yhteensä|összesen|итого|всего|合计|总计|合計|総計|小計|합계|Σ|∑"
)
_STATISTIC = r"all|overall|average|avg|mean|median|count|min(?:imum)?|max(?:imum)?|mittelwert|anzahl|moyenne|degree"
_JUST_THE_WORD = re.compile(
    rf"(?i)[*_]*(?:grand |overall )?(?:{_SUM}|{_STATISTIC})(?: g[ée]n[ée]ral)?(?: ?\(.*\))?[\W_]*"
)
_WITH_THE_WORD = re.compile(rf"(?i)[*_]*(?:{_SUM}|average|mean|count|number of)\b.*|.* (?:{_SUM}|count|average)[\W_]*")


def says_total(label: object) -> bool:
    """Such as "Total", "Grand total:" or "Average (km)"."""
    return bool(_JUST_THE_WORD.fullmatch(str(label)))


def mentions_total(label: str) -> bool:
    """Also such as "Total length" and "North total", which might be names."""
    return not label.isdigit() and (says_total(label) or bool(_WITH_THE_WORD.fullmatch(label)))


def rough_number(cell: object) -> float | None:
    """Under either decimal mark. It serves to tell kinds of rows apart, and never as a weight."""
    text = re.sub(r"[\s'’*%]", "", str(cell)).replace("\N{MINUS SIGN}", "-")
    is_comma_decimal = text.count(",") == 1 and text.rfind(",") > text.rfind(".")
    text = text.replace(".", "").replace(",", ".") if is_comma_decimal else text.replace(",", "")
    with suppress(ValueError, ZeroDivisionError):
        numerator, _, denominator = text.partition("/")
        if "_" not in text and math.isfinite(number := float(numerator) / float(denominator or 1)):
            return number
    return None


def rough_sum(cells: Iterable[object]) -> float:
    return sum(rough_number(cell) or 0 for cell in cells)


def is_about(cell: object, amount: float) -> bool:
    """A total may be shown with fewer digits than it has."""
    return math.isclose(rough_number(cell) or 0, amount, rel_tol=1e-4)
