import os
import subprocess
import sys

import pytest

from concat_assets.errors import ConcatError
from concat_assets.parallel import map_batches
from concat_assets_tests.builders import ROOT


@pytest.mark.parametrize("count", [0, 2, 9])
def test_results_come_in_the_order_of_their_batches(count):
    assert list(map_batches(str, range(count))) == [str(number) for number in range(count)]


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ValueError, match="three"):
        list(map_batches(int, ["1", "2", "three", "4"]))


@pytest.mark.skipif(os.cpu_count() == 1, reason="one core starts no workers")
def test_a_killed_worker_is_reported_and_the_next_stage_gets_new_ones():
    with pytest.raises(ConcatError, match="killed"):
        list(map_batches(os._exit, [1, 1, 1]))
    assert list(map_batches(abs, [-1, -2, -3])) == [1, 2, 3]


def test_workers_that_were_started_early_have_imported_what_they_were_told(tmp_path):
    script = tmp_path / "early.py"
    script.write_text(
        "import sys\n"
        "from concat_assets import parallel\n"
        "def has(module): return module in sys.modules\n"
        "if __name__ == '__main__':\n"
        "    parallel._workers = lambda: 2\n"
        "    parallel.start_workers('wave')\n"
        "    print(has('wave'), any(parallel.map_batches(has, ['wave'] * 20)))\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (result.stdout, result.returncode) == ("False True\n", 0)
