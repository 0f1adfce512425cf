import io

import psycopg2
from expected import READINGS, check, queries

connection = psycopg2.connect("")
cursor = connection.cursor()
for sql, value, rows in queries("%s"):
    cursor.execute(sql, [value])
    check(cursor.fetchall(), rows)

with connection.cursor("in_steps") as named:
    named.itersize = 2
    named.execute("SELECT * FROM readings ORDER BY id")
    check(list(named), READINGS)

for source, text in [("(SELECT datname FROM pg_database)", "sluice\n"), ("pg_database (datname)", "sluice\n")]:
    copied = io.StringIO()
    cursor.copy_expert(f"COPY {source} TO STDOUT", copied)
    check(copied.getvalue(), text)

connection.reset()
connection.close()
