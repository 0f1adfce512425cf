"""Uses psqlODBC, through unixODBC and pyodbc, as desktop BI tools do, and prints what it sees."""

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal
from threading import Timer
from uuid import UUID

import pyodbc

Work = Callable[[pyodbc.Connection], None]


def topic(name: str, **options: int) -> Callable[[Work], None]:
    """Runs the decorated function on a new connection with these driver options."""

    def run(work: Work) -> None:
        print("#", name)
        login = {"port": os.environ["PGPORT"], "uid": "sluice", "pwd": os.environ["PGPASSWORD"]}
        try:
            db = pyodbc.connect(
                driver="PostgreSQL Unicode", server="127.0.0.1", database="sluice", CommLog=0, **login, **options
            )
            with closing(db):
                work(db)
        except pyodbc.Error as error:
            print("FAILED", error)

    return run


def show(rows: Iterable[object]) -> None:
    for row in rows:
        print(ascii(row))


def show_failure(cursor: pyodbc.Cursor, sql: str, *values: object) -> None:
    try:
        cursor.execute(sql, *values).fetchall()
        print("FAILED to fail")
    except pyodbc.Error as error:
        print(error.args[0])


def query_crimes(db: pyodbc.Connection) -> None:
    cursor = db.cursor()
    sql = "SELECT count(*), min(date) FROM crimes WHERE description LIKE ? AND date > ? AND district = ? AND arrest = ?"
    for district in range(1, 4):
        show(cursor.execute(sql, "%VEHICLE%", datetime.fromisoformat("2015-02-01 12:00"), district, True))


topic("parameters bound by the server")(query_crimes)
topic("parameters written out by the driver", UseServerSidePrepare=0)(query_crimes)


@topic("every type")
def every_type(db: pyodbc.Connection) -> None:
    show(db.execute("SELECT * FROM samples ORDER BY id"))
    values = {
        "big": 9007199254740993,
        "double": 0.1,
        "amount": Decimal("-123456789.012"),
        "label": "Zoë 'said' \\ 🙂",
        "bytes": b"\x00\xff\x10",
        "day": date(2015, 3, 8),
        "moment": datetime.fromisoformat("2015-03-08 01:30:00.123456"),
        "key": UUID("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
        "code": None,
    }
    for column, value in values.items():
        print(column, db.execute(f"SELECT id FROM samples WHERE {column} = ?", value).fetchall())


@topic("escapes")
def escapes(db: pyodbc.Connection) -> None:
    sql = """
        SELECT {fn LCASE(category)}, {fn LOCATE('E', description)}, {fn LEFT(block, 4)}, {fn LENGTH(block)},
          {fn CONCAT(category, '!')}, {fn YEAR(date)}, {fn DAYOFWEEK(date)}, {fn MONTHNAME(date)},
          {fn IFNULL(district, 0)}, {fn MOD(id, 7)}
        FROM crimes WHERE date BETWEEN {d '2015-03-01'} AND {ts '2015-03-01 02:00:00'} ORDER BY id"""
    show(db.execute(sql))


@topic("declare and fetch", UseDeclareFetch=1, Fetch=100)
def declare_and_fetch(db: pyodbc.Connection) -> None:
    for db.autocommit in (False, True):
        rows = db.execute("SELECT id, date FROM crimes WHERE district <= ? ORDER BY id", 6)
        show(rows.fetchmany(150)[-2:])
        show(db.execute("SELECT count(*) FROM crimes"))
        # The driver's cursors are holdable, so this one goes on after the commit.
        db.commit()
        rest = rows.fetchall()
        print(len(rest), rest[-1])


@topic("a savepoint around each statement")
def savepoints(db: pyodbc.Connection) -> None:
    cursor = db.cursor()
    cursor.executemany("INSERT INTO notes VALUES (?, ?)", [(1, "before"), (2, None)])
    show_failure(cursor, "SELECT id / ? FROM crimes", 0)
    show_failure(cursor, "SELECT missing FROM crimes")
    show_failure(cursor, "INSERT INTO notes SELECT 1 / (id - 3), 'undone' FROM samples")
    cursor.fast_executemany = True
    cursor.executemany("INSERT INTO notes VALUES (?, ?)", [(3, "after"), (4, "in an array")])
    db.commit()
    cursor.execute("INSERT INTO notes VALUES (?, ?)", 5, "rolled back")
    db.rollback()
    show(cursor.execute("SELECT * FROM notes ORDER BY id"))


@topic("temporary tables, as Tableau probes for them")
def temporary_tables(db: pyodbc.Connection) -> None:
    db.execute('CREATE LOCAL TEMPORARY TABLE "#probe" ("COL" INTEGER) ON COMMIT PRESERVE ROWS')
    db.execute('INSERT INTO "#probe" VALUES (?)', 7)
    db.execute('SELECT * INTO TEMPORARY TABLE "#copy" FROM (SELECT 1 AS one) AS source LIMIT 1')
    show(db.execute('SELECT count(*) FROM crimes, "#probe", "#copy" WHERE district = "COL" + one'))
    db.execute('DROP TABLE "#probe", "#copy"')
    db.commit()


@topic("cancel")
def cancel(db: pyodbc.Connection) -> None:
    cursor = db.cursor()
    timer = Timer(1, cursor.cancel)
    timer.start()
    show_failure(cursor, "SELECT count(*) FROM crimes a, crimes b, crimes c WHERE a.id + b.id + c.id = 0")
    # unixODBC crashes if the connection is closed before its cancel call has returned.
    timer.join()
    show(db.execute("SELECT count(*) FROM crimes"))


@topic("tables and columns")
def tables_and_columns(db: pyodbc.Connection) -> None:
    show(db.cursor().tables(schema="public"))
    # The driver's own fields follow the 18 of the standard, and hold oids.
    show(row[:18] for row in db.cursor().columns(schema="public"))
    show(db.execute("SELECT s.*, d.name FROM samples s JOIN districts d USING (id)").description)


@topic("keys")
def keys(db: pyodbc.Connection) -> None:
    for table in ("crimes", "districts", "patrols"):
        show(db.cursor().primaryKeys(table, schema="public"))
        show(db.cursor().foreignKeys(foreignTable=table, foreignSchema="public"))
        show(db.cursor().statistics(table, schema="public"))
