"""Labels as text, and back."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_count

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_WHOLE_FLOAT = re.compile(
    r"-?(0|[1-9][0-9]{0,14})\.0+|-?[0-9](\.[0-9]+[eE]\+?|[eE]\+)(0?[0-9]|1[0-4])"
)
_DECIMAL = re.compile(r"[+-]?([0-9]*[.,][0-9]*[1-9][0-9]*([eE][+-]?[0-9]+)?|[0-9]+[eE]-[0-9]+)")
_FLOAT = re.compile(r"\+?[0-9]{1,15}(\.[0-9]*|,0{1,2})?([eE][+-]?[0-9]{1,3})?")


def is_integer(token: str) -> bool:
    """Say whether a token is an integer as Python would print it; 007 is a name."""
    return _INTEGER.fullmatch(token) is not None


def whole_number(token: str) -> int | None:
    """Read an integer, even one that pandas or NumPy saved as a float. Else return None."""
    if is_integer(token):
        return int(token)
    return (
        int(float(token)) if _WHOLE_FLOAT.fullmatch(token) and float(token).is_integer() else None
    )


def count_in(token: str) -> int | None:
    """Read a count, however a spreadsheet or NumPy has spelled it. Else return None."""
    if is_count(token):
        return int(token)
    if not _FLOAT.fullmatch(token):
        return None
    value = float(token.replace(",", "."))
    return int(value) if value.is_integer() and value < 2**53 else None


def is_decimal(token: str) -> bool:
    """Say whether a token is a number with a fraction, and so more likely a value than a label."""
    return bool(_DECIMAL.fullmatch(token)) and count_in(token.lstrip("-")) is None


def counts_up(tokens: Sequence[str]) -> bool:
    """Say whether the tokens are 0, 1, 2, ... or 1, 2, 3, ..., as the numbers of rows are."""
    return any(all(token == str(v) for v, token in enumerate(tokens, first)) for first in (0, 1))


def distinct_numbers(cells: list[list[str]]) -> list[list[int]]:
    """Convert several rows that could each list vertices by number, and else return none."""
    could_list = all(len(set(row)) == len(row) and all(map(is_count, row)) for row in cells)
    return [list(map(int, row)) for row in cells] if could_list and len(cells) > 1 else []


def json_label(value: object) -> str:
    """Spell a label from JSON, which stores a tuple as a list."""
    return str(tuple(value) if isinstance(value, list) else value)


def as_labels(tokens: Sequence[str]) -> tuple[Hashable, ...]:
    """Convert tokens to integers if they all are."""
    return tuple(map(int, tokens)) if all(map(is_integer, tokens)) else tuple(tokens)


def labels_by_text(graph: Graph) -> dict[str, Hashable]:
    """Map the text of each label to the label."""
    return {str(label): label for label in graph.labels}


def warn_if_guessed(text: Text, tokens: Iterable[str]) -> None:
    """Warn that the code page may have garbled a label."""
    if text.guessed_encoding and (odd := next((t for t in tokens if not t.isascii()), None)):
        text.warn(
            f"This is not UTF-8, so labels such as {odd!r} were read as Windows-1252. If that "
            "looks wrong, save the file as UTF-8."
        )


def warn_if_alike(text: Text, labels: Sequence[Hashable]) -> bool:
    """Warn of two labels that differ only by case, punctuation or a comment, and say if any do."""
    seen: dict[str, str] = {}
    for name in map(str, labels) if labels and isinstance(labels[-1], str) else ():
        bare = name.split(" #")[0].strip("[]():,;' ").casefold()
        if bare and (other := seen.setdefault(bare, name)) != name:
            how = "differ only in case, and " * (other.casefold() == name.casefold())
            text.warn(f"{other!r} and {name!r} {how}were read as two vertices.")
            return True
    return False


def label_texts(graph: Graph) -> list[str]:
    """Spell the labels, if a file could hold each and keep it apart from the others."""
    names = list(map(str, graph.labels))
    for label, name in zip(graph.labels, names, strict=True):
        if not name or name != name.strip() or not name.isprintable():
            raise InputError(f"The label {label!r} cannot be written in this format.")
    if len({unicodedata.normalize("NFC", name) for name in names}) < graph.n:
        raise InputError("Two labels have the same text, so this format would merge them.")
    return names
