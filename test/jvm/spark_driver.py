"""Runs each line of input, Python in JSON, on a cluster of two executor processes, and answers with its `result`."""

import json
import sys
import traceback

from pyspark.sql import SparkSession

jar, folder = sys.argv[1:]
settings = {
    "spark.jars": jar,
    "spark.driver.extraClassPath": jar,
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.cores.max": "2",
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.scheduler.maxRegisteredResourcesWaitingTime": "120s",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.shuffle.partitions": "4",
    "spark.sql.warehouse.dir": f"{folder}/warehouse",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
names = {"spark": SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()}
for line in sys.stdin:
    try:
        exec(json.loads(line), names)  # noqa: S102
        answer = {"result": names.pop("result", None)}
    except Exception:  # noqa: BLE001
        answer = {"error": traceback.format_exc()[-6000:]}
    print(json.dumps(answer, default=str), flush=True)
