import pytest

from mzbayes.features import read_features
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads texts as Galaxy names its files. Gives the table, and the log with all its messages in `said`."""
    folder = tmp_path_factory.mktemp("features")

    def saved(text, number):
        if text is None:
            return None
        path = folder / f"dataset_{number}.dat"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def read_texts(text, intensities=None, samples=None, polarity="positive", **options):
        log = RunLog()
        settings = FeatureSettings(polarity=polarity, **options)
        table = read_features(
            saved(text, 1), settings, intensities=saved(intensities, 2), samples=saved(samples, 3), log=log
        )
        log.said = " ".join(log.notes + log.warnings)
        return table, log

    return read_texts
