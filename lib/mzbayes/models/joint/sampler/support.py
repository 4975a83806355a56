"""What the links did for each candidate, and which features were behind them: for explanations only."""

from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal, sums_by, texts_at, values_at
from mzbayes.database.lists import join_lists
from mzbayes.models.joint.columns import MEMBER_EVIDENCE, may_lead
from mzbayes.models.joint.sampler.presence import Presence
from mzbayes.models.joint.sampler.readings import Readings
from mzbayes.tables.candidates import CERTAIN, LIKELY, feature_starts, owners
from mzbayes.tables.priors import total_evidence
from mzbayes.tables.schemas import EVIDENCE_PREFIX

WORTH_EXPLAINING = 0.01
NOTABLE_FACTOR = 1.1
TINY = 1e-12


def support_columns(
    priors: pd.DataFrame, readings: Readings, presence: Presence, belief: Floats
) -> dict[str, Any]:
    """`belief` is each reading's probability. A row's evidence and support sum to the log of its
    probability, plus a constant of its feature."""
    row, size, starts = readings.row, len(priors), feature_starts(priors)
    probability = sums_by(row, belief, size)
    leads = sums_by(row, belief * (readings.parent < 0), size)
    follower = np.flatnonzero(readings.parent >= 0)
    child, parent = row[follower], row[readings.parent[follower]]
    joined = belief[follower] >= LIKELY * probability[parent].clip(min=TINY)
    dependent = ~may_lead(priors)
    parent_row = np.full(size, -1)
    parent_row[child] = parent
    parent_row[~dependent & (leads >= LIKELY * probability)] = -1

    context, elsewhere, neighbours = _context(priors, presence, leads, probability)
    of_leaders: dict[str, Any] = {
        **{
            name: priors[name]
            for name in priors.columns
            if name.startswith(EVIDENCE_PREFIX) and name not in MEMBER_EVIDENCE
        },
        "support_biochemistry": context,
        "support_elsewhere": elsewhere,
    }
    columns: dict[str, Any] = {name: np.where(dependent, 0.0, values) for name, values in of_leaders.items()}
    explained = total_evidence(priors.assign(**columns)) + (context + elsewhere) * ~dependent
    # What is left is the followers' doing. It is counted from the leader that gains least by them.
    rest = np.log(leads.clip(min=1e-300)) - explained
    # A candidate that an identity rules out has no probability left to explain.
    ruled_out = explained < np.maximum.reduceat(explained, starts[:-1])[owners(starts)] - CERTAIN / 2
    leading = (leads > TINY**2) & ~ruled_out
    least = np.minimum.reduceat(np.where(leading, rest, np.inf), starts[:-1])[owners(starts)]
    least = np.where(np.isfinite(least), least, 0.0)
    family = np.where(leading, rest - least, 0.0)
    whole = np.where(ruled_out, 0.0, np.log(probability + TINY) - least - explained - family)
    pairs = [(parent[joined], child[joined]), (np.arange(size), parent_row), neighbours]
    return columns | {
        "support_family": family,
        "support_parent": np.where(probability > leads, whole, np.minimum(whole, 0.0)),
        "parent_id": texts_at(priors["feature_id"], parent_row),
        "supported_by": _feature_lists(priors, pairs, probability),
    }


def _context(
    priors: pd.DataFrame, presence: Presence, leads: Floats, probability: Floats
) -> tuple[Floats, Floats, tuple[Ints, Ints]]:
    """Each row's mean log factor from biochemical neighbours, the chance that its structure is at another
    feature, and pairs of a row and a neighbour's likely row."""
    structure = presence.molecule
    count = len(presence.link_start) - 1
    listed = np.flatnonzero(structure >= 0)
    present = np.bincount(structure[listed], leads[listed], count)
    source = owners(presence.link_start)
    fields = np.bincount(
        source, np.log(presence.link_factor) * present.clip(max=1)[presence.link_target], count
    )
    here = pd.Series(leads[listed]).groupby([structure[listed], owners(feature_starts(priors))[listed]])
    elsewhere = np.zeros(len(priors))
    elsewhere[listed] = (present[structure[listed]] - here.transform("sum").to_numpy()).clip(0, 1)

    asking, likely = listed[probability[listed] >= WORTH_EXPLAINING], listed[leads[listed] >= LIKELY]
    notable = np.flatnonzero(presence.link_factor >= NOTABLE_FACTOR)
    asker, link = pairs_equal(structure[asking], source[notable])
    pair, answer = pairs_equal(presence.link_target[notable[link]], structure[likely])
    crowding = np.log1p(elsewhere * (values_at(presence.repeat_factor, structure, 1.0) - 1))
    return values_at(fields, structure, 0.0), crowding, (asking[asker[pair]], likely[answer])


def _feature_lists(
    priors: pd.DataFrame, pairs: list[tuple[Ints, Ints]], probability: Floats
) -> "pd.Series[str]":
    rows, others = (np.concatenate(side) for side in zip(*pairs, strict=True))
    feature = owners(feature_starts(priors))
    kept = (others >= 0) & (probability[rows] >= WORTH_EXPLAINING) & (feature[rows] != feature[others])
    ids = priors["feature_id"].iloc[others[kept]].set_axis(pd.Index(rows[kept]))
    return join_lists(ids, priors.index)
