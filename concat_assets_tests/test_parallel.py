import os

import pytest

from concat_assets.errors import ConcatError
from concat_assets.parallel import map_batches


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
