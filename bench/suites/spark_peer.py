"""Registers the Parquet tables in FOLDER, and then answers each line of input, a query in JSON, with a line of its rows."""

import json
import os
import sys

from pyspark.sql import SparkSession

folder: str = sys.argv[1]
settings: dict[str, str] = {
    "spark.driver.memory": "8g",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
    "spark.sql.warehouse.dir": f"{folder}-warehouse",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
for table in os.listdir(folder):
    spark.read.parquet(f"{folder}/{table}").createTempView(table)
for line in sys.stdin:
    print(json.dumps(spark.sql(json.loads(line)).collect(), default=str), flush=True)
