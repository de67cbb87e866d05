import pytest


@pytest.fixture(scope="session")
def spark():
    from local_cluster import local_cluster

    # Short jobs run faster without the JVM's optimising compiler.
    quick_jvm = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    options = {
        "spark.driver.extraJavaOptions": quick_jvm,
        "spark.executor.extraJavaOptions": quick_jvm,
        "spark.locality.wait": "0",
        "spark.log.level": "OFF",
        # Small batches, so that partitions and groups span several.
        "spark.sql.execution.arrow.maxRecordsPerBatch": "500",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "4",
    }
    with local_cluster(1024, options) as session:
        yield session
