"""A file as numbered lines, and the means to complain about them."""

import io
import json
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, labelled_graph
from lagrange_mwis.io.decoding import normalised
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.weight_text import Weight, decimal_mark_of, is_count, parse_weight
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.storage import suffix_of

if TYPE_CHECKING:
    from lagrange_mwis.io.scanning import Block

Line = tuple[int, str]  # its number from 1, and its text

SAMPLE = 200  # the lines that are looked at to tell a file's format and layout


@dataclass(frozen=True)
class Text:
    """The content of a text file, and how the caller wants it read."""

    name: str
    data: bytes  # UTF-8, with a line feed after every line
    guessed_encoding: bool
    options: ReadOptions
    forbidden: set[int] = field(default_factory=set)  # the vertices whose self-loops `graph` met
    facts: dict[str, Any] = field(default_factory=dict)  # for the graph's `Source`
    notes: list[str] = field(default_factory=list)  # of all that was ignored or guessed
    has_heading: bool = False  # whether the first line is known to name the columns
    is_muted: bool = False

    @classmethod
    def of(cls, name: str, saved: bytes, options: ReadOptions | None = None) -> "Text":
        """Decode a file's bytes."""
        return cls(name, *normalised(name, saved), options or ReadOptions())

    @property
    def suffix(self) -> str:
        """The suffix of the file's name."""
        return suffix_of(self.name)

    def muted(self) -> "Text":
        """Return a copy on which a reading can be tried, and leaves no trace."""
        return replace(self, forbidden=set(), facts={}, notes=[], is_muted=True)

    def record(self, **facts: Any) -> None:
        """Say how the file was read, by the fields of `Source`."""
        self.facts.update(facts)

    def graph(self, pairs: AnyArray, labels: Sequence[Hashable]) -> Graph:
        """Build the file's graph. Its self-loops are noted, or else ignored with a warning."""
        if self.options.loops == "forbid":
            is_loop = pairs[:, 0] == pairs[:, 1]
            self.forbidden.update(pairs[is_loop, 0].tolist())
            pairs = pairs[~is_loop]
        advice = "To keep such vertices out of every set, use --loops forbid."
        return labelled_graph(pairs, labels, lambda ignored: self.warn(f"{ignored} {advice}"))

    def json(self, **options: Any) -> Any:
        """Parse the content as JSON."""
        try:
            return json.loads(self.data, **options)
        except (ValueError, RecursionError) as error:
            cause = f"this is not valid JSON ({getattr(error, 'msg', error)})"
            raise self.error(getattr(error, "lineno", None), cause) from None

    def content(self, comments: str) -> Iterator[Line]:
        """Yield each stripped line, unless it is empty or begins with one of these characters."""
        return without_comments(enumerate(map(bytes.decode, io.BytesIO(self.data)), 1), comments)

    def sample(self, comments: str) -> list[Line]:
        """List the first lines of `content`."""
        return list(islice(self.content(comments), SAMPLE))

    def blocks(self, after: int, delimiter: str = " ") -> Iterator["Block"]:
        """Yield the lines after the one with this number in blocks, with their integers read."""
        from lagrange_mwis.io.scanning import blocks  # It loads Numba.

        return blocks(self.data, after, delimiter)

    def line(self, number: int) -> str:
        """Return one line as it stands, or nothing for line 0."""
        return next(islice(io.BytesIO(self.data), number - 1, None)).decode() if number else ""

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds this byte."""
        return self.data.count(b"\n", 0, offset) + 1

    def error(self, line: int | None, cause: str) -> InputError:
        """Build the error for a line, or for the whole file."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def unexpected(self, line: int, wanted: str, advice: str = "") -> InputError:
        """Build the error that quotes a line, and says what should stand there."""
        cause = f"expected {wanted}, not {self.line(line).strip()[:40]!r}"
        return self.error(line, f"{cause}. {advice}" if advice else cause)

    @contextmanager
    def locating_errors(self, line: int | None) -> Iterator[None]:
        """Name the file and this line in an `InputError` that does not yet."""
        try:
            yield
        except InputError as error:
            named = str(error).startswith((f"{self.name}: ", f"{self.name}, line "))
            raise error if named else self.error(line, str(error)) from None

    def note(self, message: str) -> None:
        """Note something that was ignored, and leaves no doubt."""
        self.notes.append(message)

    def warn(self, message: str) -> None:
        """Note something that was ignored or guessed, and warn of it once."""
        if message in self.notes:
            return
        self.note(message)
        if not self.is_muted:
            warnings.warn(f"{self.name}: {message}", stacklevel=2)

    def require_version(self, line: int | None, found: object, current: int) -> None:
        """Refuse a version of one of our formats that this release does not know."""
        if str(found) not in map(str, range(1, current + 1)):
            cure = "if a later release wrote this file, upgrade lagrange-mwis"
            raise self.error(line, f"the format's version {str(found)[:20]} is unknown; {cure}")

    def integer(self, line: int, token: str, what: str) -> int:
        """Read a count or a vertex number."""
        if not is_count(token):
            raise self.error(line, f"{what} must be a whole number, not {token[:40]!r}")
        return int(token)

    def vertex(self, line: int, token: str, n: int) -> int:
        """Read a vertex of 1..n, and number it from 0."""
        v = self.integer(line, token, "a vertex")
        if not 1 <= v <= n:
            raise self.error(
                line, f"vertex {v} is outside 1..{n} (the header declares {n} vertices)"
            )
        return v - 1

    def weight(self, line: int | None, token: str, decimal_mark: str | None = None) -> Weight:
        """Read a weight exactly; see `parse_weight`."""
        try:
            return parse_weight(token, decimal_mark)
        except InputError as error:
            raise self.error(line, str(error)) from None

    def weights(self, cells: Sequence[tuple[int, str]]) -> list[Weight]:
        """Read weights, each with its line, by the decimal mark that any of them shows."""
        mark = decimal_mark_of(token for _, token in cells)
        return [self.weight(line, token, mark) for line, token in cells]


def without_comments(lines: Iterable[Line], comments: str) -> Iterator[Line]:
    """Strip the lines, and drop those that are empty or begin with one of these characters."""
    for number, line in lines:
        if (line := line.strip()) and line[0] not in comments:
            yield number, line
