"""The package works where it is installed, away from the checkout and with its data."""

import os
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.install


def call(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(test_data, tmp_path):
    """A repository of what git would commit of the package, so that no build leaves files in the checkout."""
    root, copy = test_data.parent, tmp_path / "source"
    if not (root / ".git").exists():
        pytest.skip("needs a git checkout")
    packaged = ("lib", "setup.cfg", "pyproject.toml", "README.md", "LICENSE")
    for name in call("git", "ls-files", "-co", "--exclude-standard", *packaged, cwd=root).splitlines():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(root / name, copy / name)
    git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org")
    call(*git, "init")
    call(*git, "add", ".")
    call(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Package")
    return copy


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_annotates_with_the_builtin_database(source, test_data, tmp_path, origin):
    pip, target = (sys.executable, "-m", "pip"), tmp_path / "installed"
    requirement = f"git+{source.as_uri()}"
    if origin == "wheel":
        call(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        (requirement,) = tmp_path.glob("*.whl")
    # The dependencies are this environment's; the copy comes first on the path.
    call(*pip, "install", "--no-deps", "--target", target, requirement)
    shipped, written = (
        {path.relative_to(root) for path in (root / "mzbayes").rglob("*")}
        for root in (target, source / "lib")
    )
    assert not written - shipped
    shutil.rmtree(source)
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert call(sys.executable, "-c", "import mzbayes; print(mzbayes.__file__)", **away).startswith(
        str(target)
    )
    options = ("--polarity", "positive", "--ppm", 5, "--out-dir", "out")
    # The installed copy compiles its kernels afresh, and this model has the fewest.
    options += ("--model", "ipa", "--outputs", "rankings")
    call(target / "bin" / "mzbayes-annotate", test_data / "table.tsv", *options, **away)
    assert "C00079" in (tmp_path / "out" / "annotations.tsv").read_text()
