"""Names that differ, though a person would take them for one."""

import re
import unicodedata
from itertools import chain

from matroid_games._base.text import counted, quoted
from matroid_games._networks.links import Links

_AS_LATIN = str.maketrans("авекмнорстухіјѕαβεζηικμνορτυχßøłđ", "abekmhopctyxijsabezhikmnoptyxsold")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?")
_PLACEHOLDER = re.compile(r"(?i)[-?–—]+|n/a|nan|null|none|unknown|tb[acd]")


def lookalikes(links: Links) -> list[str]:
    """Notes. Nodes that have ids of their own were told apart on purpose."""
    if links.name_of_id:
        return []
    names = list(map(str, dict.fromkeys(chain.from_iterable(label[:2] for label in links.labels))))
    first_spelling: dict[str, str] = {}
    pairs = [(other, name) for name in names if (other := first_spelling.setdefault(_look_of(name), name)) != name]
    notes = []
    if pairs:
        first, second = pairs[0]
        more = f", as are {counted(len(pairs) - 1, 'more pair')} that look alike" if pairs[1:] else ""
        notes.append(f"{quoted(first)} and {quoted(second)} are read as different nodes{_hidden(first, second)}{more}")
    if placeholder := next(filter(_PLACEHOLDER.fullmatch, names), None):
        notes.append(f"{quoted(placeholder)} is read as the name of one node, though it may stand for a missing end")
    return notes


def _look_of(name: str) -> str:
    if name.isascii() and name.isdigit():
        return name.lstrip("0") or "0"
    if _NUMBER.fullmatch(name):
        return f"{float(name) + 0:.12g}"
    if len(name) == 1 or not any(map(str.isalnum, name)):  # Mathematicians tell a from A.
        return name
    plain = name.casefold()
    if not plain.isascii():
        plain = "".join(own for own in unicodedata.normalize("NFKD", plain) if unicodedata.category(own)[0] not in "MC")
        plain = plain.translate(_AS_LATIN)
    # Between digits a mark parts two numbers, and before them it may be a sign.
    plain = re.sub(r"(?<=\d)[\s_,;:/]+(?=[-\d])|(?<=\d)-(?=\d)", "|", plain)
    plain = re.sub(r"[\s_\u2010-\u2015]|(?<=[^\W\d])[-.]|\.(?!\d)|-(?!\d)", "", plain)
    return re.sub(r"(?<![\d.])0+(?=\d)", "", plain)


def _hidden(first: str, second: str) -> str:
    """Names a character by which they differ, if it cannot be seen for what it is."""
    odd = [own for own in sorted(set(first) ^ set(second)) if not own.isascii()]
    odd = [own for own in odd if not unicodedata.name(own, "").startswith("LATIN")]
    return f" (one holds U+{ord(odd[0]):04X}, {unicodedata.name(odd[0], 'unnamed').lower()})" if odd else ""
