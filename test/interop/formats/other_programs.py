"""Writes files with pyarrow and openpyxl, or prints what they and ElementTree read from Sluice's."""

import datetime as dt
import json
import os
import sys
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pyarrow as pa
from openpyxl.utils.datetime import CALENDAR_MAC_1904


def write():
    columns = {
        "u64": (2**64 - 1, pa.uint64()),
        "f32": (0.1, pa.float32()),
        "dec": (Decimal("-12345678901234567890.125"), pa.decimal128(30, 3)),
        "wide": (Decimal("-1.5"), pa.decimal256(50, 1)),
        "day": (dt.date(1969, 12, 31), pa.date64()),
        "clock": (dt.time(10, 0), pa.time32("s")),
        "at": (-1, pa.timestamp("ns", "Europe/Berlin")),
        "took": (-90_000_500, pa.duration("ms")),
        "span": ((1, -2, 3000), pa.month_day_nano_interval()),
        "large": ("é", pa.large_string()),
        "kind": ("a", pa.dictionary(pa.int8(), pa.string())),
        "bytes": (b"\0\xff", pa.binary(2)),
        "list": (["\ufeffa", None], pa.large_list(pa.string())),
        "pair": ([1.5, 2], pa.list_(pa.float64(), 2)),
        "map": ([("k", 2**53 + 1)], pa.map_(pa.string(), pa.int64())),
        "struct": ({"d": dt.date(2024, 2, 29)}, pa.struct([("d", pa.date32())])),
        "view": ("longer than twelve bytes", pa.string_view()),
        "nothing": (None, pa.null()),
    }
    table = pa.table({name: pa.array([None, value], type) for name, (value, type) in columns.items()})
    for codec in (None, "lz4", "zstd"):
        for new, extension in ((pa.ipc.new_file, "feather"), (pa.ipc.new_stream, "arrows")):
            with new(f"{codec}.{extension}", table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
                writer.write_table(table)

    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["Day", "At", "Amount", "Ok", "Note"])
    book.active.append([dt.date(2024, 2, 29), dt.datetime(2024, 2, 29, 23, 59, 59), 0.5, True, " a\nb"])
    book.save("book.xlsx")


def read():
    table = pa.ipc.open_file("own.arrow").read_all()
    table.validate(full=True)
    sheet = openpyxl.load_workbook("own.xlsx").active
    found = {
        "arrow": list(table.to_pylist()[0].values()),
        "xlsx": [f"{cell.data_type} {cell.value}" for cell in sheet[2]],
        "xml": [field.text for field in ElementTree.parse("own.xml").getroot()[0]],
    }
    print(json.dumps({name: [str(value) for value in values] for name, values in found.items()}))


os.chdir(sys.argv[2])
{"write": write, "read": read}[sys.argv[1]]()
