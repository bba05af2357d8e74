import sqlite3
from contextlib import closing

import dagster as dg

from concat_assets.defs.event_log import unhurried_event_log


def test_events_are_readable_at_once_and_the_log_is_written_back_at_the_end(tmp_path):
    (tmp_path / "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    index = tmp_path / "history/runs/index.db"
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        with unhurried_event_log():
            instance.report_runless_asset_event(dg.AssetMaterialization("cleaned"))
            assert index.with_suffix(".db-wal").stat().st_size
            with closing(sqlite3.connect(index)) as other:
                assert other.execute("SELECT asset_key FROM asset_keys").fetchall() == [('["cleaned"]',)]
            engines = []
            for _ in range(2):
                with instance.event_log_storage.index_connection() as connection:
                    engines.append(connection.engine)
            assert engines[0] is engines[1]
        assert not index.with_suffix(".db-wal").exists()
        assert instance.get_latest_materialization_event(dg.AssetKey("cleaned"))
