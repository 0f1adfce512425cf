"""`write FOLDER` makes a Parquet file and a workbook there. `read FOLDER` prints a partitioned Parquet data set."""

import json
import sys
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

action, folder = sys.argv[1:]
if action == "write":
    prices = pa.array([Decimal("2.50"), Decimal("0.10")], pa.decimal128(6, 2))
    pq.write_table(pa.table({"sku": ["007", "008"], "price": prices}), f"{folder}/products.parquet")
    book = openpyxl.Workbook()
    for row in (["Our shops"], [], ["Shop ID", "Region"], [1, "Nord/Süd"], [2, "../up"], [3, None]):
        book.active.append(row)
    book.save(f"{folder}/Shops.XLSX")
else:
    rows = pq.read_table(folder).to_pylist()
    print(json.dumps(sorted(rows, key=lambda row: row["id"]), default=str))
