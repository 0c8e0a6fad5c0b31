"""Files that are no text: telling their kind, and spelling those that hold a table as CSV."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, missing_extra
from lagrange_mwis.graphs.capacity import require_memory, require_within
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.text import Text

_KINDS = {
    "parquet": rb"PAR1.*\0",
    "npy": rb"\x93NUMPY",
    "npz": rb"PK\x03\x04.{0,296}\.npy",
    "mat": rb"MATLAB \d\.\d MAT-file",
    "pickle": rb"\x80[\x02-\x05]|ccopy_reg\n_reconstructor\n|\([dl]p\d\n|[\]}]q\0",
}
_PICKLE = (
    "this is a Python pickle, which is never loaded, as that can run any code. If you trust it, "
    "open it with pickle.load, and pass the graph to lm.solve or lm.write."
)


def kind_of(saved: bytes) -> str | None:
    """Tell a binary file by its first bytes."""
    if saved.startswith(b"PK\3\4") and b"xl/workbook.xml" in saved:
        return "xlsx"
    return next((kind for kind, magic in _KINDS.items() if re.match(magic, saved, re.DOTALL)), None)


def as_text(name: str, saved: bytes, options: ReadOptions | None = None) -> Text | None:
    """Decode text, or spell a stored table. Return None for a stored matrix."""
    if (kind := kind_of(saved)) is None:
        return Text.of(name, saved, options)
    if kind == "pickle":
        raise InputError(f"{name}: {_PICKLE}")
    with parsing(name, f"valid .{kind} file"):
        read = {"parquet": _parquet, "xlsx": _sheet, "npy": _array}.get(kind)
        if read is None or (rows := read(saved)) is None:
            return None
    csv.writer(spelled := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = Text.of(name, spelled.getvalue().encode(), options)
    return replace(text, facts={"container": kind}, has_heading=kind == "parquet")


@contextmanager
def parsing(name: str, what: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an error that names the file."""
    try:
        yield
    except MemoryError:
        raise
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except ImportError:
        cause = missing_extra("Reading it", "pandas, with pyarrow or openpyxl", "tables")
        raise InputError(f"{name}: {cause}") from None
    except Exception as error:
        raise InputError(f"{name}: this is no {what} ({error!s:.200})") from None


def require_unpackable(saved: bytes) -> None:
    """Refuse a zip archive whose content is too large."""
    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(saved)).infolist())
    require_within("file_bytes", size, "the content has")
    require_memory(2 * size, "reading it")


def _cells(frame: Any) -> list[list[Any]]:
    rows: list[list[Any]] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return rows


def _parquet(saved: bytes) -> list[list[Any]]:
    import pandas as pd

    frame = pd.read_parquet(io.BytesIO(saved), dtype_backend="numpy_nullable")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names])
    for name in frame.select_dtypes("Float32"):  # As a double, its 0.1 would exceed 0.1.
        frame[name] = frame[name].to_numpy("float32", na_value=np.nan).astype(str).astype(float)
    return [list(map(str, frame.columns)), *_cells(frame)]


def _sheet(saved: bytes) -> list[list[Any]]:
    import pandas as pd

    require_unpackable(saved)
    book = pd.read_excel(io.BytesIO(saved), None, header=None, dtype=object, na_filter=False)
    sheets = {name: frame for name, frame in book.items() if frame.size}
    if len(sheets) > 1:
        raise InputError(f"it has the sheets {', '.join(sheets)}; save each in a file of its own")
    tables = (frame.loc[:, (frame != "").any().cummax()] for frame in sheets.values())
    return [row for frame in tables for row in _cells(frame)]


def _array(saved: bytes) -> list[list[Any]] | None:
    """List the rows of an array of edges, points, weights or a QUBO, and not of another matrix."""
    array = np.load(io.BytesIO(saved), allow_pickle=False)
    if array.ndim == 1:
        return [[value] for value in array.tolist()]
    if array.ndim != 2:
        return None
    if array.shape[0] == array.shape[1] and not (len(array) == 2 and array.max() > 1):
        return array.tolist() if (array.diagonal() < 0).any() else None
    rows: list[list[Any]] = (array.T if len(array) == 2 < array.shape[1] else array).tolist()
    is_edges = array.dtype.kind != "f" and 2 in array.shape
    return [["source", "target"], *rows] if is_edges else rows
