"""Kernels are compiled once, found again by a job with a new HOME, and never stale."""

import json
import os
import subprocess
import sys

import pytest

INNER = """
from mzbayes.compiled import kernel

@kernel
def twice(value):
    return 2 * value
"""
OUTER = """
from typing import NamedTuple
from mzbayes.compiled import kernel
from toy import constants
from toy.inner import twice

class Pair(NamedTuple):
    first: int
    second: int

@kernel
def total(pair):
    return twice(pair.first) + constants.OFFSET
"""
JOB = """
import json
from toy.outer import Pair, total
print(json.dumps([total(Pair(first=10, second=20)), bool(total.stats.cache_misses)]))
"""
COMPILED, LOADED = True, False


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "toy"
    folder.mkdir()
    for name, text in {"__init__": "", "constants": "OFFSET = 1", "inner": INNER, "outer": OUTER}.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def job(package, home="home", **variables):
    """The toy kernel's answer in a new process, and whether it had to be compiled."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "XDG_"))}
    environment = kept | {"HOME": str(package.parent / home), **variables}
    command = [sys.executable, "-B", "-c", JOB]
    return tuple(json.loads(subprocess.check_output(command, cwd=package.parent, env=environment)))


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_portable_code_serves_a_job_with_a_new_home_on_another_cpu(package):
    assert job(package, NUMBA_CPU_NAME="generic") == (21, COMPILED)
    assert job(package, home="new") == (21, LOADED)
    assert not (package.parent / "new").exists()


def test_code_for_one_cpu_is_not_run_on_another(package):
    assert job(package) == (21, COMPILED)
    assert job(package, NUMBA_CPU_NAME="generic") == (21, COMPILED)


def test_no_change_in_any_file_leaves_stale_code(package):
    assert job(package) == (21, COMPILED)
    edit(package / "inner.py", "2 *", "3 *")
    assert job(package) == (31, COMPILED)
    edit(package / "constants.py", "1", "5")
    assert job(package) == (35, COMPILED)
    edit(package / "outer.py", "first: int\n    second: int", "second: int\n    first: int")
    assert job(package) == (35, COMPILED)
    assert len(list(package.glob("__pycache__/toy.inner.twice-*"))) == 1


def test_a_damaged_file_is_compiled_again(package):
    job(package)
    for path in package.glob("__pycache__/*.nbc"):
        path.write_bytes(path.read_bytes()[:-40])
    assert job(package) == (21, COMPILED)


def test_an_install_that_cannot_be_written_falls_back_to_home_and_then_to_no_cache(package):
    # A file in the folder's place stops root too, which permissions would not.
    (package / "__pycache__").touch()
    assert job(package) == (21, COMPILED)
    assert job(package) == (21, LOADED)
    assert job(package, home="toy/__pycache__") == (21, COMPILED)


def test_kernels_still_run_when_numba_changes_its_private_interface(package):
    (package / "__init__.py").write_text("import numba\ndel numba.core.compiler.CompileResult._rebuild")
    assert [job(package), job(package)] == [(21, COMPILED), (21, COMPILED)]
