"""Weights as people write them, read and spelled exactly."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.weights import Weights, exact_value

Weight = int | Fraction

_LONGEST = 4000  # characters; Python converts no longer integer to or from text
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ '\u2019\u202f]\d{3})+([.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or thousands
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}


def is_count(token: str) -> bool:
    """Say whether a token is a number that could count vertices or edges."""
    return token.isdecimal() and len(token) <= 18


def parse_weight(token: str, decimal_mark: str | None = None) -> Weight:
    """Read an integer, a decimal or a fraction.

    If the decimal mark is known, the other of "." and "," may group thousands. If it is not, a
    comma is taken for it only where it cannot group them.
    """
    if is_count(token):
        return int(token)
    if decimal_mark is None and "," in token and _EITHER_WAY.fullmatch(token):
        raise InputError(
            f"the comma in the weight {token!r} could mark decimals or thousands; write "
            f"{token.replace(',', '.')} or {token.replace(',', '')}"
        )
    try:
        if decimal_mark is None and token.count(".") + token.count(",") > 1:
            raise ValueError
        plain = _plain(token, decimal_mark or ("," if "," in token else "."))
        return Fraction(plain) if "/" in plain else exact_value(Decimal(plain))
    except InputError as error:
        raise InputError(f"the weight {token[:40]!r} is unusable: {error}") from None
    except (InvalidOperation, ValueError, ZeroDivisionError):
        raise InputError(f"the weight {token[:40]!r} is not a number") from None


def is_weight(token: str) -> bool:
    """Say whether a token was meant as a number, usable or not."""
    return bool(
        re.fullmatch(r"[-+\u2212]?([\d.,][\d\s.,'/]*(e[+-]?\d+)?|nan|inf(inity)?)", token, re.I)
    )


def decimal_mark_of(tokens: Iterable[str]) -> str | None:
    """Return the decimal mark that the first telling number in a column shows."""
    return next(filter(None, map(_mark_in, tokens)), None)


def _mark_in(token: str) -> str | None:
    if token.isdecimal() or _EITHER_WAY.fullmatch(token):
        return None
    if "," not in token and token.count(".") == 1:
        return "."
    grouped = (mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(token))
    return next(grouped, "," if "," in token else None)


def _plain(token: str, decimal_mark: str) -> str:
    """Rewrite a number as Python spells it."""
    token, other = token.replace("\u2212", "-"), "," if decimal_mark == "." else "."
    if _SPACED.fullmatch(token):
        token = re.sub(r"[^\d.,+-]", "", token)
    if len(token) > _LONGEST or "_" in token:
        raise ValueError
    if other in token and not _GROUPED[decimal_mark].fullmatch(token):
        if _mark_in(token) == other and not token.count(other) > 1:
            raise InputError(f"other weights have the decimal mark {decimal_mark!r}")
        raise ValueError
    return token.replace(other, "").replace(",", ".")


def weight_texts(weights: Weights) -> list[str]:
    """Spell each weight exactly: as an integer, a decimal, or failing that a fraction."""
    numerators, denominator = weights.numerators.tolist(), weights.denominator
    if denominator == 1:
        return list(map(str, numerators))
    places = next((k for k in range(denominator.bit_length()) if 10**k % denominator == 0), None)
    if places is None:
        return [str(Fraction(numerator, denominator)) for numerator in numerators]
    factor = 10**places // denominator
    texts = [f"{Decimal(f'{numerator * factor}e-{places}'):f}" for numerator in numerators]
    return [text.rstrip("0").rstrip(".") for text in texts]
