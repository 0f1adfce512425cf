import sys

import pandas
import sqlalchemy
from expected import COLUMNS, READINGS, check

engine = sqlalchemy.create_engine(f"postgresql+{sys.argv[1]}://", pool_pre_ping=True)

inspector = sqlalchemy.inspect(engine)
check(sorted(inspector.get_table_names()), ["readings", "stations"])
check(inspector.get_view_names(), ["frost"])
check(inspector.get_table_comment("readings"), {"text": "From the stations"})
check(inspector.get_pk_constraint("stations")["constrained_columns"], ["id"])
check([key["column_names"] for key in inspector.get_unique_constraints("stations")], [["city"]])
check(
    [str(column["type"]) for column in inspector.get_columns("readings")],
    ["BIGINT", "TEXT", "NUMERIC(5, 2)", "TIMESTAMP", "BOOLEAN"],
)

metadata = sqlalchemy.MetaData()
metadata.reflect(engine, views=True)
readings = metadata.tables["readings"]
with engine.connect() as connection:
    query = readings.select().where(readings.c.city.in_(["Oslo", "L'Aquila"]), readings.c.taken > READINGS[0][3])
    check([tuple(row) for row in connection.execute(query)], READINGS[1:2])

frame = pandas.read_sql_table("readings", engine)
check(list(frame.columns), [name for name, _ in COLUMNS])
check(frame["degrees"].sum(), 8.75)

cold = pandas.read_sql(sqlalchemy.text("SELECT city FROM readings WHERE degrees < :most"), engine, params={"most": 0})
check(list(cold["city"]), ["Oslo"])

for _ in range(2):
    frame.to_sql("copied", engine, if_exists="replace")
pandas.testing.assert_frame_equal(pandas.read_sql_table("copied", engine).drop(columns="index"), frame)
sqlalchemy.Table("copied", metadata).drop(engine)
