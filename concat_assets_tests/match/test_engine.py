import duckdb
import polars as pl
import pytest
from splink import DuckDBAPI, Linker

from concat_assets.match.engine import open_engine
from concat_assets.match.model import load_weights
from concat_assets.match.name_comparisons import DIFFERENCE, SURNAME
from concat_assets.match.records import prepare, read_sources
from concat_assets.match.splink_sql import SHARE_TO_SPLINK, splink_settings
from concat_assets_tests.match.files import prepared_project


def test_pairs_get_the_weights_that_splinks_own_predict_gives(tmp_path):
    surnames = ["Шевченко", "Шевченко", "Шевчнеко", "Shevchenko", "Швець", "Толстой", "Tolstoy", "Петрова"]
    project = prepared_project(tmp_path, {f"k:{n}": f"$a{each}$gЛев" for n, each in enumerate(surnames)})
    with project.store.open() as db:
        forms = prepare(read_sources(db)).forms.rename({"form": "id"})
    comparisons, weights = (SURNAME, DIFFERENCE), load_weights()
    rows = forms.with_columns(tf_surname_share=pl.col("surname_share") * SHARE_TO_SPLINK)
    with duckdb.connect() as connection:
        api = DuckDBAPI(connection)
        linker = Linker(api.register(forms.to_arrow()), splink_settings(comparisons, weights), log_level=None)
        shares = api.register(rows["surname_share", "tf_surname_share"].unique().to_arrow())
        linker.table_management.register_term_frequency_lookup(shares, "surname_share")
        expected = pl.DataFrame(linker.inference.predict(warning_mode="never").as_pyarrow_table())
    with open_engine() as engine:
        scored = engine.score(comparisons, weights, forms, expected["id_l", "id_r"])
    both = scored.join(expected, on=["id_l", "id_r"])
    assert both.height == expected.height
    assert both["surname_level"].n_unique() > 4
    assert both["weight"].to_list() == pytest.approx(both["match_weight"].to_list(), abs=1e-4)
