import os

import pytest

from mzbayes.errors import InputError
from mzbayes.remembering import remembered, remembering
from mzbayes.sidework import aside

pytestmark = pytest.mark.usefixtures("may_fork")


def test_a_job_runs_elsewhere_only_with_a_second_thread():
    with aside(os.getpid, 1) as here, aside(os.getpid, 2) as elsewhere:
        assert here() == os.getpid() != elsewhere()


@pytest.mark.parametrize("threads", [1, 2])
def test_its_error_comes_back(threads):
    def refuse():
        raise InputError("no such group")

    with aside(refuse, threads) as result, pytest.raises(InputError, match="no such group"):
        result()


def test_a_process_that_dies_is_reported():
    parent = os.getpid()
    with (
        aside(lambda: os.getpid() != parent and os._exit(1), 2) as result,
        pytest.raises(OSError, match="--threads 1"),
    ):
        result()


def test_results_are_remembered_only_within_the_block():
    copy, given = remembered(lambda values: [*values]), [1]
    with remembering() as forget:
        first = copy(given)
        assert copy(given) is first
        assert copy([1]) is not first
        forget()
        assert copy(given) is not first
    assert copy(given) is not copy(given)
