"""Runs each line of the input as Python with deltalake at hand, and prints the value of its last expression as JSON."""

import datetime
import decimal
import json
import os
import sys

import deltalake
import pyarrow as pa


def rows(table, columns="*", rest=""):
    """Through deltalake's own engine, which prunes by the statistics, and knows deletion vectors and column mapping."""
    reader = deltalake.QueryBuilder().register("t", table).execute(f"SELECT {columns} FROM t {rest} ORDER BY 1")
    return [list(row.values()) for row in pa.table(reader.read_all()).to_pylist()]


scope = {
    "DeltaTable": deltalake.DeltaTable,
    "write": deltalake.write_deltalake,
    "pa": pa,
    "datetime": datetime,
    "Decimal": decimal.Decimal,
    "rows": rows,
}
for line in sys.stdin:
    try:
        value = [eval(expression, scope) for expression in json.loads(line)][-1]
        print(json.dumps({"value": value}, default=str), flush=True)
    except Exception as error:  # noqa: BLE001
        print(json.dumps({"error": repr(error)}), flush=True)
# The library's threads can abort an orderly exit.
os._exit(0)
