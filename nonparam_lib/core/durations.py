"""A length of time in words."""

from .steps import number

SECONDS_IN = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
_MOST_IN_ONE_UNIT = 120


def duration_words(value: float, unit: str) -> str:
    """Such as "90 minutes"; or, for so many that they mean little, "2 days 3 hours". `unit` is a key of SECONDS_IN."""
    if not _MOST_IN_ONE_UNIT <= abs(value) < 1e15:
        return _counted(value, unit)
    rest, parts = abs(value), []
    for larger in [name for name in SECONDS_IN if SECONDS_IN[name] > SECONDS_IN[unit]]:
        whole, rest = divmod(rest, SECONDS_IN[larger] // SECONDS_IN[unit])
        parts.append((whole, larger))
    parts.append((round(rest, 6), unit))
    return ("-" if value < 0 else "") + " ".join(_counted(size, name) for size, name in parts if size)


def _counted(value: float, unit: str) -> str:
    return f"{number(value)} {unit.removesuffix('s') if abs(value) == 1 else unit}"
