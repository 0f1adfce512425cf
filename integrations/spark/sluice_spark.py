"""Reads and writes Sluice's tables from PySpark, spread over replicas that start from the same init files."""

from collections.abc import Mapping, Sequence
from functools import reduce

from pyspark.sql import DataFrame, Row, SparkSession

__all__ = ["Sluice"]

_DEFAULT_PORT = 15432
_SPLITS_PER_CORE = 2

_DRIVER_PROPERTIES = {
    "driver": "org.postgresql.Driver",
    "ApplicationName": "sluice-spark",
    # Without it the driver holds all of a split's rows in memory.
    "fetchsize": "10000",
    "reWriteBatchedInserts": "true",
    # Spark has no type for uuid or jsonb, and sends them as strings.
    "stringtype": "unspecified",
    "tcpKeepAlive": "true",
}


class Sluice:
    """Replicas of Sluice, each given as `host` or `host:port`. Spark needs PostgreSQL's JDBC driver among its jars.

    `properties` go to that driver, such as `sslmode`, and to Spark's JDBC source, such as `fetchsize`.
    """

    def __init__(
        self,
        spark: SparkSession,
        replicas: str | Sequence[str],
        *,
        user: str,
        password: str,
        properties: Mapping[str, str] | None = None,
    ) -> None:
        names = [replicas] if isinstance(replicas, str) else replicas
        if not names:
            raise ValueError("name at least one replica")
        self._spark = spark
        self._replicas = [_with_port(name) for name in names]
        self._properties = {**_DRIVER_PROPERTIES, **(properties or {}), "user": user, "password": password}

    def read(self, table: str, *, schema: str = "public", splits: int | None = None) -> DataFrame:
        """The table, in at most `splits` partitions: by default two for each core of the cluster, or one for each replica.

        Filters and the choice of columns reach Sluice, and through it the source. Names are spelled exactly.
        """
        name = _table_name(schema, table)
        count = self._default_splits() if splits is None else int(splits)
        rows = self._ask(f"SELECT split, predicate FROM sluice.splits({_quote_text(name)}, {count})")
        predicates = [row.predicate for row in sorted(rows)]
        width = min(len(self._replicas), len(predicates))
        frames = [
            self._spark.read.jdbc(
                self._url(first), name, predicates=predicates[first::width], properties=self._properties
            )
            for first in range(width)
        ]
        return reduce(DataFrame.union, frames)

    def write(self, frame: DataFrame, table: str, *, schema: str = "public") -> None:
        """Inserts the rows into a registered table, with the columns matched by name.

        Each partition is one commit, on any replica. Where commits would replace each other's rows, there is only one.
        """
        name = _table_name(schema, table)
        found = self._ask(
            "SELECT connector, concurrent_inserts FROM sluice.tables"
            f" WHERE schema = {_quote_text(schema)} AND name = {_quote_text(table)}"
        )
        # Spark would create a missing table, and then only on the replica that it happened to ask.
        if not found:
            raise ValueError(f"Sluice has no table {name} that this role may use")
        if found[0].connector is None and len(self._replicas) > 1:
            raise ValueError(f"{name} is not a connector's table, so its rows would reach only one replica")
        commits = frame if found[0].concurrent_inserts else frame.repartition(1)
        commits.write.jdbc(self._url(), name, "append", {"loadBalanceHosts": "true", **self._properties})

    def _default_splits(self) -> int:
        cores = self._spark.sparkContext.defaultParallelism
        return max(_SPLITS_PER_CORE * cores, len(self._replicas))

    def _ask(self, query: str) -> list[Row]:
        return self._spark.read.jdbc(self._url(), f"({query}) AS asked", properties=self._properties).collect()

    def _url(self, first: int = 0) -> str:
        """The driver tries the hosts in turn, so a task that Spark runs again finds a replica that is alive."""
        hosts = self._replicas[first:] + self._replicas[:first]
        return f"jdbc:postgresql://{','.join(hosts)}/sluice"


def _with_port(replica: str) -> str:
    return replica if replica.rpartition(":")[2].isdigit() and ":" in replica else f"{replica}:{_DEFAULT_PORT}"


def _table_name(schema: str, table: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in (schema, table))


def _quote_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
