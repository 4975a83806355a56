"""What couples families at different times: a molecule's repeats, and its biochemical neighbours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, offsets, sums_by, values_at
from mzbayes.models.joint.columns import molecules_of
from mzbayes.tables.candidates import owners
from mzbayes.tables.links import BIOCHEMICAL


@dataclass(frozen=True)
class Presence:
    """`molecule` is each candidate's, or NO_ROW. The rest is by molecule, with links in both directions."""

    molecule: Ints
    repeat_factor: Floats
    link_start: Ints
    link_target: Ints
    link_factor: Floats

    @classmethod
    def of(cls, priors: pd.DataFrame, links: pd.DataFrame) -> "Presence":
        molecule = molecules_of(priors)
        # Of a structure's entries, the commonest has the least factor, and stands for all.
        repeats = np.full(molecule.max() + 1, np.inf)
        np.minimum.at(repeats, molecule[molecule >= 0], priors["repeat_factor"].to_numpy()[molecule >= 0])
        return cls(molecule, repeats, *_neighbours(priors, links, molecule))

    def log_gain_limits(self) -> tuple[Floats, Floats]:
        """The least and the most that presence can do for each candidate as a leader, in any state."""
        source, factors, repeats = (
            owners(self.link_start),
            np.log(self.link_factor),
            np.log(self.repeat_factor),
        )
        least, most = (
            values_at(pick(sums_by(source, pick(factors, 0), len(repeats)), repeats), self.molecule, 0.0)
            for pick in (np.minimum, np.maximum)
        )
        return least, most


def _neighbours(priors: pd.DataFrame, links: pd.DataFrame, molecule: Ints) -> tuple[Ints, Ints, Floats]:
    """Of several links between the stereoisomers of two structures, the strongest."""
    reactions = links[links["kind"].isin(BIOCHEMICAL)]
    codes, ids = pd.factorize(priors["compound_id"])
    of_compound = np.full(len(ids) + 1, -1)
    of_compound[codes] = molecule
    one, other = (
        of_compound[ids.get_indexer(pd.Index(reactions[end]))] for end in ("source_id", "target_id")
    )
    both = pd.DataFrame(
        {
            "one": np.append(one, other),
            "other": np.append(other, one),
            "factor": np.tile(reactions["weight"], 2),
        }
    )
    both = both[(both["one"] >= 0) & (both["other"] >= 0) & (both["one"] != both["other"])]
    both = both.groupby(["one", "other"], as_index=False).max()
    return (
        offsets(both["one"].to_numpy(), int(molecule.max()) + 1),
        both["other"].to_numpy(np.int64, copy=True),
        both["factor"].to_numpy(float, copy=True),
    )
