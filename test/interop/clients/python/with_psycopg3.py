import psycopg
from expected import READINGS, check, queries
from psycopg.types import TypeInfo

with psycopg.connect() as connection:
    for binary in (False, True):
        for prepare in (False, True):
            for sql, value, rows in queries("%s"):
                check(connection.execute(sql, [value], binary=binary, prepare=prepare).fetchall(), rows)

    with connection.pipeline():
        pending = [(connection.execute(sql, [value]), rows) for sql, value, rows in queries("%s")]
    for cursor, rows in pending:
        check(cursor.fetchall(), rows)

    with connection.cursor("in_steps") as named:
        named.execute("SELECT * FROM readings WHERE id > %s ORDER BY id", [0])
        check([named.fetchone(), *named.fetchall()], READINGS)

    # Closing a cursor that was never declared looks for it in pg_cursors.
    connection.cursor("unused").close()

    check(TypeInfo.fetch(connection, "numeric").array_oid, 1231)
    check(TypeInfo.fetch(connection, "hstore"), None)
