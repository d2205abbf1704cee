"""Checking the numbers in a source's settings."""

from pgsolver.errors import PgsolverError


def check_ranges(settings: object, **ranges: tuple[float, float]) -> None:
    """Refuse a named field that lies outside its range, ends included."""
    for name, (least, greatest) in ranges.items():
        if not least <= (value := getattr(settings, name)) <= greatest:
            raise PgsolverError(f"{name} must be from {least:g} to {greatest:g}, not {value}")
