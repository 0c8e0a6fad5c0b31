"""The columns of a table that hold the ends of edges, by their names or by the caller's choice."""

import re
from collections.abc import Iterator

from lagrange_mwis.errors import unknown
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_count

Pair = tuple[int, int]

LABEL = re.compile(r"(vertex|node)([ _]?(id|name))?|id|label|name", re.IGNORECASE)
WEIGHT = re.compile(r"((vertex|node)[ _]?)?weights?\b.*|w|value|price|profit|cost", re.IGNORECASE)
TOTAL = re.compile(
    r"(grand |sub|row |column )?(total[es]?|sum|summe|gesamt|somme|average)\b\D*", re.I
)
MEASURE = re.compile(
    rf"{WEIGHT.pattern}|(.*[ _])?(counts?|score|dist(ance)?|size|width|height|radius|duration)"
    r"|n(um)?(_.*|snps?)?|[xy][ _]?(min|max)|(min|max)[ _]?[xy]",
    re.IGNORECASE,
)

_AFFIX = r"[ _.-]?(node|vertex)?[ _.-]?(id|name|label)?"
_TAIL = re.compile(rf"(source|src|from|tail|start|origin|left|first){_AFFIX}", re.IGNORECASE)
_HEAD = re.compile(rf"(target|tgt|dst|dest|destination|to|head|end|right|second){_AFFIX}", re.I)
_STEMS = re.compile(r"(.*[^\W\d])[ _.-]?([01]|[ _.-][axiuAXIU]|(?<=[a-z])A)")
_PARTNERS = {"0": "1", "1": "2", "a": "b", "x": "y", "i": "j", "u": "v"}
_LETTERS = (["u", "v"], ["i", "j"])
# The individuals and the variants in the tables of PLINK and KING, and the individuals' families.
_GENETIC = (("IID1", "IID2"), ("ID1", "ID2"), ("SNP_A", "SNP_B"), ("ID_A", "ID_B"))
_FAMILIES = (("FID1", "FID2"), ("FID", "FID"))
_SAMPLES = (("SID1", "SID2"),)
_PERSON = re.compile(r"#?(iid|ind(?!e)|sample|subject)", re.IGNORECASE)
_CHROMOSOME = re.compile(
    r"#?(chr|chrom|chromosome|contig|scaf|scaffold|seqname|lg)[ _.]?[12ab]?", re.IGNORECASE
)


def genetic_columns(names: list[str]) -> Pair | None:
    """Find the columns of a heading that PLINK or KING wrote."""
    return _first_present(names, _GENETIC)


def qualifying_columns(names: list[str], ends: Pair) -> dict[str, Pair]:
    """Find the families and samples of individuals, or else the chromosomes of positions."""
    found = {"family": _first_present(names, _FAMILIES), "sample": _first_present(names, _SAMPLES)}
    places = [c for c, name in enumerate(names) if _CHROMOSOME.fullmatch(name) and c not in ends]
    are_people = any(_PERSON.match(name) for c, name in enumerate(names) if c in ends)
    if places and not are_people and ends != genetic_columns(names):
        found["chromosome"] = places[0], places[-1]
    return {kind: pair for kind, pair in found.items() if pair and pair != ends}


def _first_present(names: list[str], pairs: tuple[tuple[str, str], ...]) -> Pair | None:
    upper = [name.upper().lstrip("#") for name in names]
    found = ((upper.index(u), upper.index(v)) for u, v in pairs if u in upper and v in upper)
    return next(found, None)


def is_half_of_pair(name: str) -> bool:
    """Say whether a column's name, such as ID2 or target, calls for a partner."""
    return are_standard([name]) or any(name.upper() in pair for pair in _GENETIC)


def are_standard(names: list[str]) -> bool:
    """Say whether all are names such as source and target."""
    return all(_TAIL.fullmatch(name) or _HEAD.fullmatch(name) for name in names)


def paired_columns(fields: list[str], labels: set[str]) -> Iterator[Pair]:
    """Find names such as source and target, or bid_1 and bid_2, that are no labels."""
    unused = {name: place for place, name in enumerate(fields) if name not in labels}
    for name, place in unused.items():
        if _TAIL.fullmatch(name):
            partner = next(filter(_HEAD.fullmatch, unused), "")
        elif stem := _STEMS.fullmatch(name):
            alike = any(label.lower().startswith(stem[1].lower()) for label in labels)
            wanted = name[:-1].lower() + _PARTNERS[name[-1].lower()]
            matches = (other for other in unused if other.lower() == wanted)
            partner = next(matches, "") if labels and not alike else ""
        else:
            is_pair = [field.lower() for field in fields[place : place + 2]] in _LETTERS
            is_odd = labels and not any(len(label) == 1 and label.isalpha() for label in labels)
            partner = fields[place + 1] if is_pair and is_odd else ""
        if partner in unused and partner and not (_CHROMOSOME.fullmatch(name) and len(fields) > 3):
            yield min(place, unused[partner]), max(place, unused[partner])


def wanted_names(text: Text) -> list[str]:
    """List the columns that the caller has given by name. Numbers from 1 are positions."""
    given = [*text.options.ends, *(threshold.column for threshold in text.options.thresholds)]
    return given if "0" in given else [column for column in given if not is_count(column)]


def places_of(wanted: str, names: list[str]) -> list[int]:
    """Find the columns of this name, or else those that differ from it only in case."""
    bare = [name.lstrip("#").strip() for name in (wanted, *names)]
    same = [place for place, name in enumerate(bare[1:]) if name == bare[0]]
    return same or [place for place, name in enumerate(bare[1:]) if name.lower() == bare[0].lower()]


def chosen_column(text: Text, wanted: str, names: list[str], shift: int = 0) -> int:
    """Find a column that the caller gave. The rows have `shift` fields before the named ones."""
    if is_count(wanted) and wanted not in wanted_names(text):
        return int(wanted) - 1
    places = places_of(wanted, names)
    if len(places) > 1:
        raise text.error(None, f"several columns are named {wanted!r}; give a position instead")
    if not places:
        cause = unknown("column", wanted, names[:30])
        raise text.error(None, f"{cause} A column may also be given by its position, from 1.")
    return places[0] + shift
