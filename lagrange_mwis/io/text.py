"""Files as numbered lines: decompressing, decoding, and writing without loss."""

import codecs
import gzip
import os
import re
import secrets
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.weights import Weights, exact_value

PathLike = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Text:
    """A file's lines, and the means to complain about them."""

    path: Path
    lines: list[str]
    guessed_encoding: bool

    def content(self, comments: str) -> Iterator[tuple[int, str]]:
        """Yield each stripped line with its number, unless it is empty or begins a comment."""
        for number, line in enumerate(map(str.strip, self.lines), 1):
            if line and line[0] not in comments:
                yield number, line

    def error(self, line: int | None, cause: str) -> InputError:
        """Build the error for a line, or for the whole file."""
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def warn(self, message: str) -> None:
        """Warn about the file."""
        warnings.warn(f"{self.path}: {message}", stacklevel=2)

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

    def weight(self, line: int, token: str) -> int | Fraction:
        """Read an integer, a decimal or a fraction, exactly."""
        if is_count(token):
            return int(token)
        try:
            return Fraction(token) if "/" in token else exact_value(Decimal(token))
        except InputError as error:
            raise self.error(line, f"the weight {token!r} is unusable: {error}") from None
        except (InvalidOperation, ValueError, ZeroDivisionError):
            raise self.error(line, f"the weight {token[:40]!r} is not a number") from None


def is_count(token: str) -> bool:
    """Say whether a token is a number that could count vertices or edges."""
    return token.isdecimal() and len(token) <= 18


def as_path(path: object) -> Path:
    """Check that a path was given."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not {path!r}.")
    return Path(path)


def suffix_of(path: Path) -> str:
    """Return the suffix that tells the format, in lower case and before any .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def load(path: Path) -> Text:
    """Read a text file, gzipped or not, whatever its name."""
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None

    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError:
        text, guessed = data.decode("cp1252", errors="replace"), True
    if "\0" in text or _CONTROL.search(text, 0, 10_000):
        raise InputError(f"{path}: this is neither text nor gzipped text")
    lines = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return Text(path, lines[:-1] if not lines[-1] else lines, guessed)


def weight_texts(weights: Weights) -> list[str]:
    """Spell each weight exactly: as an integer, a decimal, or failing that a fraction."""
    numerators, denominator = weights.numerators.tolist(), weights.denominator
    places = next((k for k in range(denominator.bit_length()) if 10**k % denominator == 0), None)
    if places is None:
        return [str(Fraction(numerator, denominator)) for numerator in numerators]
    factor = 10**places // denominator
    texts = [f"{Decimal(f'{numerator * factor}e-{places}'):f}" for numerator in numerators]
    return [text.rstrip("0").rstrip(".") for text in texts] if places else texts


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Yield where to write: a pipe or a device itself, or else a draft that is gone afterwards."""
    if path.is_dir():
        raise InputError(f"{path}: cannot be written (it is a folder)")
    try:
        if path.exists() and not path.is_file():
            yield path
            return
        draft = path.resolve().with_name(f".{secrets.token_hex(8)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None


def require_writable(path: Path) -> None:
    """Refuse a path that `save` could not write, before any work is spent on its content."""
    with _writing(path):
        pass


def save(path: Path, lines: Iterable[str]) -> None:
    """Write the lines, gzipped if the name ends in .gz. A failure leaves any old file as it was."""
    with _writing(path) as place:
        data = "".join(f"{line}\n" for line in lines).encode()
        is_gzip = path.suffix.lower() == ".gz"
        place.write_bytes(gzip.compress(data, compresslevel=6, mtime=0) if is_gzip else data)
        if place != path:
            place.replace(path.resolve())
