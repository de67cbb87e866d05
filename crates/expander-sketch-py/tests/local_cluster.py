"""Two real Spark executors on this machine, listening on loopback only."""

import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from pyspark.sql import SparkSession


@contextmanager
def local_cluster(executor_mib: int, options: Mapping[str, str]) -> Iterator[SparkSession]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ |= {
            "PYSPARK_PYTHON": sys.executable,
            "SPARK_LOCAL_DIRS": scratch,
            "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
            "SPARK_LOCAL_IP": "127.0.0.1",
        }
        session = SparkSession.builder.config(
            map={
                "spark.master": f"local-cluster[2,1,{executor_mib}]",
                "spark.driver.bindAddress": "127.0.0.1",
                "spark.driver.host": "127.0.0.1",
                "spark.executor.memory": f"{executor_mib}m",
                "spark.sql.warehouse.dir": f"{scratch}/warehouse",
                "spark.ui.enabled": "false",
                "spark.ui.showConsoleProgress": "false",
                **options,
            }
        ).getOrCreate()
        try:
            yield session
        finally:
            session.stop()
