"""One reader per format. Each takes a grid, and gives its layout or None if the format is another."""

from collections.abc import Callable
from pathlib import Path

from mzbayes.errors import InputError
from mzbayes.features import headers
from mzbayes.features.formats import own, plain
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid, name_key
from mzbayes.files.user_tables import read_grid
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings

READERS: tuple[Callable[[Grid], Layout | None], ...] = (own.read,)


def recognise(path: Path, settings: FeatureSettings, log: RunLog) -> Layout:
    named = [name for name in (settings.mz_column, settings.rt_column, settings.id_column) if name]
    keys = headers.MASS_KEYS | set(map(name_key, named))
    grid = read_grid(path, lambda cell: name_key(cell) in keys, log)
    for read in READERS:
        layout = read(grid)
        if layout is not None:
            return layout
    return plain.read(grid, named)
