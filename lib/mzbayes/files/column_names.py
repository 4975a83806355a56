"""`python -m mzbayes.files.column_names FOLDER`: the headers of a folder's tables, as Galaxy's galaxy.json.

Columns depend on the model, the evidence and the samples, so a tool cannot list them beforehand.
"""

import csv
import json
import sys
from pathlib import Path


def galaxy_metadata(folder: Path) -> dict[str, object]:
    """Keyed by the name of the tool's output: `network_nodes` for network.nodes.tsv."""
    metadata: dict[str, object] = {}
    for path in sorted(folder.glob("*.tsv")):
        with path.open(encoding="utf-8", newline="") as stream:
            header = next(csv.reader(stream, delimiter="\t"), [])
        metadata[path.stem.replace(".", "_")] = {"metadata": {"column_names": header}}
    return metadata


if __name__ == "__main__":
    json.dump(galaxy_metadata(Path(sys.argv[1])), sys.stdout)
