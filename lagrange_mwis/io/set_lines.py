"""Lines that each list a set, as people type them and Python prints them."""

import re

from lagrange_mwis.io.tables.rows import COMMENTS, Row, delimiter_of, split
from lagrange_mwis.io.text import Text

_REMARK = re.compile(r"[\s,;]#(\s[^\"]*)?$")
_BRACKETED = re.compile(r"""(?:"?([^\s\[{"]+?)"?[\s,;]+)?"?[\[{]+([^\[\]{}]*)[\]}]+"?,?""")
_MEMBER = re.compile(r"""'([^']*)'|"+([^"]*)"+|(\([^()]*\)|[^\s,;|]+)""")
_NUMBERS = re.compile(r"\d+([\s,;|]+\d+)+")


def set_rows(text: Text) -> list[Row]:
    """List each line's fields, without brackets or a remark. The first may be a price or name."""
    rows, delimiter = [], delimiter_of(text)
    for number, line in text.content(COMMENTS):
        line = _REMARK.sub("", line)
        if found := _BRACKETED.fullmatch(line):
            fields = ([found[1]] if found[1] else []) + _members(found[2])
        else:
            fields = split(text, number, line, delimiter)
        if fields:
            rows.append(Row(number, fields))
    return rows


def _members(listed: str) -> list[str]:
    """Split a list that is held in one field."""
    return list(map("".join, _MEMBER.findall(listed)))


def unpacked(fields: list[str]) -> list[str]:
    """Split each field that holds several numbers."""
    return [
        name
        for field in fields
        for name in (_members(field) if _NUMBERS.fullmatch(field) else [field])
    ]
