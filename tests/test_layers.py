"""Data flows one way through the packages, and help needs none of the numeric ones."""

import re
import subprocess
import sys
from pathlib import Path

import mzbayes

LAYERS = (
    *("settings", "chemistry", "files", "features", "database", "matching", "priors", "connectivity"),
    *("sampling", "pathways", "results", "validation", "cli"),
)


def test_no_package_imports_a_later_one():
    backwards = [
        f"{path.name} imports {imported}"
        for place, layer in enumerate(LAYERS)
        for path in (Path(mzbayes.__file__).parent / layer).rglob("*.py")
        for imported in re.findall(r"(?:from|import) mzbayes\.(\w+)", path.read_text())
        if imported in LAYERS[place + 1 :]
    ]
    assert backwards == []


def test_help_imports_no_numeric_library():
    script = (
        "import sys; from mzbayes.cli import STAGES, main\n"
        "for words in [[], *([stage] for stage in STAGES)]: main([*words, '--help'], standalone_mode=False)\n"
        "print('loaded:', sorted({'numpy', 'pandas', 'numba', 'scipy', 'pyarrow'} & set(sys.modules)))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert printed.stdout.splitlines()[-1] == "loaded: []"
