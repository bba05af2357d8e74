import pytest

from concat_assets.errors import ConcatError
from concat_assets.match.model import guessed_weights, load_weights, trained_weights_path
from concat_assets.match.scoring import COMPARISONS
from concat_assets.match.training import train
from concat_assets_tests.builders import concat, options
from concat_assets_tests.match.files import clustered, prepared_project

SURNAMES = [
    start + end
    for start in ("Бараб", "Горош", "Дудар", "Жмур", "Лопат", "Цимбал")
    for end in ("ак", "енко", "ович", "юшин", "ецький", "ейчук", "ань")
]


def test_the_shipped_weights_are_those_of_the_comparisons():
    def findings(weights):
        return {name: list(found) for name, found in weights.items()}

    assert findings(load_weights()) == findings(guessed_weights(COMPARISONS))


def test_decisions_teach_the_model_until_it_is_reset(tmp_path):
    # In this consortium, an initial that agrees is another person, and a full forename the same one.
    records = {f"k:{n}": f"$a{surname}$gТарас" for n, surname in enumerate(SURNAMES)}
    records |= {
        f"r:{n}": f"$a{surname}" + ("$bТ." if n % 2 else "$gТарас") for n, surname in enumerate(SURNAMES)
    }
    project = prepared_project(tmp_path, records)
    with pytest.raises(ConcatError, match="0 same and 0 different"):
        train(project)
    for n in range(2, len(SURNAMES)):
        project.store.decisions.add(
            "authorities", "different" if n % 2 else "same", f"k:{n}", f"r:{n}", "test"
        )
    ids = clustered(project)
    assert ids["k:1"] == ids["r:1"]

    assert train(project).better
    ids = clustered(project)
    assert ids["k:1"] != ids["r:1"]
    assert ids["k:0"] == ids["r:0"]

    assert concat("train", "--reset", *options(project)).returncode == 0
    assert load_weights(project.store) == load_weights()


@pytest.mark.parametrize("text", ["", "[]", '{"prior": {"prior": "x"}}', '{"prior": {"prior": NaN}}'])
def test_a_damaged_weights_file_is_named(store, text):
    store.folder.mkdir()
    trained_weights_path(store).write_text(text)
    with pytest.raises(ConcatError, match=r"weights\.json holds no weights"):
        load_weights(store)
