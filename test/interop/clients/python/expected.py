"""What each driver must find in the server of readings.ts."""

from datetime import datetime
from decimal import Decimal

LIST_TABLES = "SELECT table_name FROM information_schema.tables WHERE table_schema = {} ORDER BY 1"
TABLES = [("frost",), ("readings",), ("stations",)]

LIST_COLUMNS = (
    "SELECT column_name, data_type FROM information_schema.columns WHERE table_name = {} ORDER BY ordinal_position"
)
COLUMNS = [
    ("id", "bigint"),
    ("city", "text"),
    ("degrees", "numeric"),
    ("taken", "timestamp without time zone"),
    ("checked", "boolean"),
]

READINGS = [
    (1, "Oslo", Decimal("-3.50"), datetime(2024, 1, 1, 6), True),
    (2, "L'Aquila", Decimal("12.25"), datetime(2024, 1, 2, 12, 30), False),
    (3, "Zürich", None, datetime(2024, 1, 3, 18), True),
]

# A condition, the value of its parameter, and the rows that it keeps.
FILTERS = [
    ("id = {}", 3, READINGS[2:]),
    ("id = ANY({})", [1, 2], READINGS[:2]),
    ("city = {}", "L'Aquila", READINGS[1:2]),
    ("city LIKE {}", "Zü%", READINGS[2:]),
    ("degrees < {}", Decimal("0.5"), READINGS[:1]),
    ("taken >= {}", datetime(2024, 1, 2), READINGS[1:]),
    ("checked = {}", False, READINGS[1:2]),
]


def queries(placeholder):
    """Each statement in a driver's spelling, with its one parameter and its rows."""
    yield LIST_TABLES.format(placeholder), "public", TABLES
    yield LIST_COLUMNS.format(placeholder), "readings", COLUMNS
    for condition, value, rows in FILTERS:
        yield f"SELECT * FROM readings WHERE {condition.format(placeholder)} ORDER BY id", value, rows


def check(actual, expected):
    if actual != expected:
        raise AssertionError(f"{actual!r} is not {expected!r}")
