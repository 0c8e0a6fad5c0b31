"""The text of an LP or MPS file, as modelling tools write it, made fit for HiGHS to parse."""

import re
from fractions import Fraction
from typing import NamedTuple

from lagrange_mwis.io.penalties import refusal
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight

_PRODUCTS = re.compile(r"(?:([+-])\s*)?(?<![\w\])])\[([^\]]*)\](\s*/\s*2\b)?")
_PRODUCT = re.compile(
    r"\s*([+-]?)\s*([\d.]+(?:[eE][+-]?\d+)?)?\s*([^\s*^+-]+)\s*(?:\*\s*([^\s*^+-]+)|\^\s*2)\s*"
)
_SUBSCRIPT = re.compile(r"(?<=[\w)])\[\S*?\](?=[\s:*^+<>=-]|$)")  # as in gurobipy's x[1,a]
_ALIAS = re.compile(r"\{(\d+)\}")
_SECTIONS = (
    *("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"),
    *("QUADOBJ", "QMATRIX", "QCMATRIX", "SOS", "INDICATORS", "GENCONS", "ENDATA"),
)
_ROWS = re.compile(r"(?im)^\s*(subject\s+to|such\s+that|s\.?t\.?)(?=\s|$)")


class ModelText(NamedTuple):
    """A linear model, and what was taken out of its text."""

    linear: str
    products: list[tuple[str, str, Weight]]  # of two variables in the objective, with the factor
    subscripts: list[str]

    def name(self, alias: str) -> str:
        """Give a variable or a row the name that the file has for it."""
        return (
            _ALIAS.sub(lambda found: self.subscripts[int(found[1])], alias)
            if self.subscripts
            else alias
        )


def of_lp(text: Text) -> ModelText:
    """Replace subscripts in brackets by numbers in braces, and take out the quadratic terms."""
    numbers: dict[str, int] = {}
    content = re.sub(r"\\.*", "", text.data.decode())
    content = re.sub(r"(?im)^\s*lazy\s+constraints(\s+\d)?\s*$", "", content)  # They bind too.
    if _SUBSCRIPT.search(content):
        content = re.sub(
            rf"{_SUBSCRIPT.pattern}|{_ALIAS.pattern}",
            lambda found: f"{{{numbers.setdefault(found[0], len(numbers))}}}",
            content,
        )
    rows = _ROWS.search(content)
    objective, rest = (content[: rows.start()], content[rows.start() :]) if rows else (content, "")
    if "[" in rest:
        raise refusal("one of its rows is quadratic")
    products: list[tuple[str, str, Weight]] = []
    for sign, terms, half in _PRODUCTS.findall(objective):
        if rest_of_terms := _PRODUCT.sub("", terms).strip():
            raise text.error(
                None, f"expected a product of two variables, not {rest_of_terms[:40]!r}"
            )
        factor = Fraction(-1 if sign == "-" else 1, 2 if half else 1)
        for own_sign, size, u, v in _PRODUCT.findall(terms):
            products.append((u, v or u, factor * text.weight(None, own_sign + (size or "1"))))
    return ModelText(_PRODUCTS.sub("", objective) + rest, products, list(numbers))


def of_mps(text: Text) -> ModelText:
    """Put OBJNAME's row first, state PuLP's sense, and take out the quadratic terms."""
    kept, products = list[str](), list[tuple[str, str, Weight]]()
    section = objective = ""
    has_sense = False
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        if not (words := line.split()) or line.startswith("*"):
            continue
        if words[0].upper() in _SECTIONS and (len(words) == 1 or not line[0].isspace()):
            section, words = words[0].upper(), words[1:]
        has_sense |= section == "OBJSENSE"
        if section == "OBJNAME":
            objective = "".join(words) or objective
        elif section in ("QUADOBJ", "QMATRIX") and words:
            if len(words) != 3:
                raise text.unexpected(number, "two variables and a value")
            # The objective has half of x'Qx. QMATRIX lists all of Q, and QUADOBJ one triangle.
            share = Fraction(1, 2 if section == "QMATRIX" or words[0] == words[1] else 1)
            products.append((words[0], words[1], share * text.weight(number, words[2])))
        elif section == "ROWS" and not words:
            kept += [line, f" N  {objective}"] if objective else [line]
        elif section == "ROWS" and objective and [words[0].upper(), *words[1:]] == ["N", objective]:
            objective = ""
        elif section not in ("QUADOBJ", "QMATRIX"):
            kept.append(line)
    if objective:
        raise text.error(None, f"OBJNAME must name a row of type N below it, not {objective!r}")
    if not has_sense and re.search(rb"(?im)^\*\s*SENSE\s*:\s*Max", text.data[:1000]):
        kept.insert(kept[0].upper().startswith("NAME"), "OBJSENSE\n    MAX")
    return ModelText("\n".join([*kept, ""]), products, [])
