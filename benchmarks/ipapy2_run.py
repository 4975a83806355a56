"""Time ipaPy2 on a positive-mode table. speed.py runs this in ipaPy2's own environment.

python ipapy2_run.py TABLE DATABASE PPM SWEEPS RESULT.json
"""

import json
import sys
import time
from pathlib import Path

import pandas as pd
from ipaPy2 import ipa, iterations

PROTON, SODIUM_ION = 1.007276, 22.989218
ADDUCTS = pd.DataFrame(
    [
        ("M+H", "", 1, 1, PROTON, "positive", "H1", "FALSE", 1),
        ("M+Na", "", 1, 1, SODIUM_ION, "positive", "Na1", "FALSE", 1),
        ("M+2H", "", 2, 1, PROTON, "positive", "H2", "FALSE", 1),
        ("2M+H", "", 1, 2, PROTON, "positive", "H1", "FALSE", 2),
    ],
    columns=["name", "calc", "Charge", "Mult", "Mass", "Ion_mode", "Formula_add", "Formula_ded", "Multi"],
)
COLUMNS = [
    *("id", "name", "formula", "inchi", "smiles", "RT", "adductsPos", "adductsNeg"),
    *("description", "pk", "MS2", "reactions"),
]


def shared_reactions(compounds: pd.DataFrame, annotations: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """The pairs that `Compute_Bio` lists. It copies its list for every pair, so it would take hours here."""
    matched = compounds[compounds["id"].isin(pd.concat(annotations.values())["id"])]
    rows = matched[["id"]].assign(reaction=matched["reactions"].str.split()).explode("reaction").dropna()
    pairs = rows.merge(rows, on="reaction").query("id_x < id_y")[["id_x", "id_y"]].drop_duplicates()
    return pd.DataFrame(pairs.to_numpy())


def main(table: str, database: str, ppm: str, sweeps: str, result: str) -> None:
    sweep_seconds = []
    one_sweep = iterations.gibbs_sampler_bio_add_iter

    def timed_sweep(*arguments: object) -> object:
        began = time.process_time()
        state = one_sweep(*arguments)
        sweep_seconds.append(time.process_time() - began)
        return state

    iterations.gibbs_sampler_bio_add_iter = timed_sweep
    features = pd.read_csv(table)
    compounds = pd.read_csv(database, sep="\t").assign(adductsPos=";".join(ADDUCTS["name"]), pk=1)
    compounds = compounds.reindex(columns=COLUMNS)
    ipa.map_isotope_patterns(features, ionisation=1)
    ions = ipa.compute_all_adducts(ADDUCTS, compounds, ionisation=1)
    annotations = ipa.MS1annotation(features, ions, ppm=float(ppm))
    links = shared_reactions(compounds, annotations)
    ipa.Gibbs_sampler_bio_add(features, annotations, links, noits=int(sweeps))
    timings = {
        "sweep": sum(sweep_seconds) / len(sweep_seconds),
        "rest": time.process_time() - sum(sweep_seconds),
        "candidates": sum(map(len, annotations.values())),
    }
    Path(result).write_text(json.dumps(timings))


if __name__ == "__main__":
    main(*sys.argv[1:])
