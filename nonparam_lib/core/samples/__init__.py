"""From what the caller passed to checked arrays of numbers. The caller's data are always copied."""

from .checked import Categories, Samples, Uses, grouped, independent, paired
from .counts import MOST_CELLS, Counts, ends_in_totals, is_one_row
from .values import (
    LARGEST_EXACT,
    Array,
    Data,
    Origin,
    column,
    counted,
    exact,
    has_row_names,
    is_missing,
    listed,
    missing_notes,
    numbers,
    ordered_categories,
    present,
    single_number,
)

__all__ = [
    "LARGEST_EXACT",
    "MOST_CELLS",
    "Array",
    "Categories",
    "Counts",
    "Data",
    "Origin",
    "Samples",
    "Uses",
    "column",
    "counted",
    "ends_in_totals",
    "exact",
    "grouped",
    "has_row_names",
    "independent",
    "is_missing",
    "is_one_row",
    "listed",
    "missing_notes",
    "numbers",
    "ordered_categories",
    "paired",
    "present",
    "single_number",
]
