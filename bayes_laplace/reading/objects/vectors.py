"""Numbers from Python objects. pandas and xarray are recognised by their behaviour."""

import math
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_SIZE
from bayes_laplace.reading.inputs import Readings
from bayes_laplace.reading.parsing.censoring import split_limits
from bayes_laplace.reading.parsing.numbers import Numbers, check_overloads, too_many_readings
from bayes_laplace.reading.parsing.numerals import fault, is_in_range, is_missing, parse_cell
from bayes_laplace.reading.parsing.quoting import quoted

_LARGEST_EXACT_INTEGER = 2**53
_KINDS = {"b": "booleans", "c": "complex numbers", "M": "dates", "m": "durations", "V": "records"}


def as_readings(x: object, censored: bool = False) -> Readings:
    """Check and copy readings given from Python; masked, None and pd.NA entries are skipped."""
    if isinstance(x, Readings):
        return x
    numbers = to_numbers(x, "the readings", censored=bool(censored))
    rows = np.flatnonzero(numbers.present)
    if len(rows) == 0:
        raise InputError("There are no readings.")
    return numbers.readings(rows, skipped=len(numbers.values) - len(rows))


def to_numbers(
    x: Any, what: str, *, allow_infinity: bool = False, censored: bool | None = None
) -> Numbers:
    """A copy of the entries as doubles, with NaN in the gaps. `censored` is None if no option."""

    def place(row: int) -> str:
        return f"Position {row} (counting from 0) of {what}"

    if hasattr(x, "columns") and hasattr(x, "iloc"):
        if len(x.columns) != 1:
            raise InputError(f"Expected one column for {what}, not {len(x.columns)}; select one.")
        x = x.iloc[:, 0]
    entries = to_vector(x, what)
    if entries.dtype.kind in _KINDS:
        raise InputError(f"Expected real numbers for {what}, not {_KINDS[entries.dtype.kind]}.")
    gaps = np.ma.getmaskarray(entries)
    data = np.asarray(np.ma.getdata(entries))
    exact = sides = None
    if _fits_doubles(data):
        with np.errstate(over="ignore"):
            values = data.astype(np.float64)
    else:
        exact = [""] * len(data)
        given = np.ma.array(data, mask=gaps).tolist()
        if censored is not None:
            given, sides = split_limits(given, place, censored=censored, option="censored=True")
        for row, entry in enumerate(given):
            try:
                exact[row] = "" if gaps[row] else _spelled(entry)
            except InputError as cause:
                raise InputError(f"{place(row)} holds {quoted(entry)}, which {cause}.") from None
        gaps = np.array([not text for text in exact], dtype=bool)
        values = np.array([float(text or "nan") for text in exact])
    faulty = ~gaps & ~np.isfinite(values) & ~(allow_infinity & (values == np.inf))
    for row in np.flatnonzero(faulty)[:1].tolist():
        raise InputError(f"{place(row)} holds {values[row]}, which is not a finite number.")
    values[gaps] = np.nan
    check_overloads(values, place)
    name = getattr(x, "name", None)
    attributes = getattr(x, "attrs", None)
    unit = attributes.get("units") if isinstance(attributes, Mapping) else None
    return Numbers(
        values,
        place,
        name=None if name is None else str(name),
        unit=str(unit) if unit else None,
        exact=exact,
        sides=sides,
    )


def to_vector(x: Any, what: str) -> np.ndarray[Any, Any]:
    """The entries along the one real dimension; this may share the caller's memory."""
    refused = (str, bytes, bytearray, Mapping, Set)
    if isinstance(x, refused) or not (isinstance(x, Iterable) or hasattr(x, "__array__")):
        raise InputError(f"Expected a list or array for {what}, not {type(x).__name__}.")
    if hasattr(x, "__array__"):
        if math.prod(getattr(x, "shape", ())) > MAX_SIZE:
            raise too_many_readings()
        # NumPy would turn the pd.NA of a nullable pandas column into NaN.
        nullable = hasattr(getattr(x, "dtype", None), "na_value") and hasattr(x, "to_numpy")
        array = x.to_numpy(dtype=object, na_value=None) if nullable else np.asanyarray(x)
    else:
        array = _from_iterable(x, what)
    if sum(length > 1 for length in array.shape) > 1:
        raise InputError(f"Expected one dimension for {what}, not the shape {array.shape}.")
    return array.ravel() if np.ma.isMaskedArray(array) else np.asarray(array).ravel()


def is_gap(entry: object) -> bool:
    return entry is None or entry is np.ma.masked or type(entry).__name__ == "NAType"


def _from_iterable(x: Iterable[Any], what: str) -> np.ndarray[Any, Any]:
    entries = list(islice(x, MAX_SIZE + 1))
    if len(entries) > MAX_SIZE:
        raise too_many_readings()
    types = set(map(type, entries))
    if types <= {float, np.float64}:
        return np.array(entries, dtype=np.float64)
    if types <= {list, tuple, np.ndarray, np.ma.MaskedArray}:
        if len(entries) == 1:
            return to_vector(entries[0], what)
        if any(np.size(np.asarray(entry, dtype=object)) != 1 for entry in entries):
            raise InputError(f"Expected one dimension for {what}, not a list of lists.")
        entries = [to_vector(entry, what)[0] for entry in entries]
    # As objects, so that True among numbers stays True and long integers stay whole.
    return np.fromiter(entries, dtype=object, count=len(entries))


def _fits_doubles(data: np.ndarray[Any, Any]) -> bool:
    if data.dtype.kind in "iu":
        return bool(np.all(np.abs(data.astype(np.float64)) < _LARGEST_EXACT_INTEGER))
    return bool(data.dtype.kind == "f")


def _spelled(entry: object) -> str:
    """The digits of an entry, or nothing for a gap. Errors hold only the end of a sentence."""
    if is_gap(entry):
        return ""
    if isinstance(entry, str):
        spelled = _spelled_text(entry.strip())
    elif isinstance(entry, bool | np.timedelta64) or not isinstance(entry, Real | Decimal):
        raise InputError("is not a real number")
    elif isinstance(entry, Integral):
        spelled = str(Decimal(int(entry)))
    elif isinstance(entry, Decimal):
        spelled = "nan" if entry.is_nan() else str(entry)
    else:
        spelled = repr(float(entry))
    if any(map(str.isdigit, spelled)) and not is_in_range(spelled):
        raise InputError("is beyond the range of floating-point numbers")
    return spelled


def _spelled_text(text: str) -> str:
    if is_missing(text):
        return ""
    if "," in text:
        raise InputError("has a comma where only a decimal point is read")
    numeral = parse_cell(text, ".")
    if numeral is None or numeral.unit or numeral.uncertainty:
        raise InputError(fault(text))
    return numeral.value
