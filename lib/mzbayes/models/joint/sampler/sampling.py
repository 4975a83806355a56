"""Each cell's probability: counted exactly where that is quick, and otherwise from the chains."""

import numpy as np

from mzbayes.arrays import Floats, Ints, sums_by
from mzbayes.models.joint.sampler.chain import Target, run_chain
from mzbayes.models.joint.sampler.effort import find_needs
from mzbayes.models.joint.sampler.enumeration import enumerate_small
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.guide import build_guide
from mzbayes.models.joint.sampler.messages import pass_messages
from mzbayes.models.joint.sampler.swaps import find_rivals
from mzbayes.models.shared.chains import Progress, batch_lengths, chain_name, each_chain
from mzbayes.models.shared.diagnostics import ChainEstimate, pooled
from mzbayes.runlog import RunLog
from mzbayes.settings.sample import SampleSettings

# Of belief propagation, for the guide. Later rounds hardly change which links are plausible.
GUIDING_ROUNDS = 6


def sample_cells(
    forest: Forest, row: Ints, rows: int, settings: SampleSettings, log: RunLog
) -> tuple[Floats, list[ChainEstimate]]:
    """The cells' pooled probabilities, and each chain's for the candidates. `row` is each cell's."""
    solved, exact = enumerate_small(forest)
    messages = pass_messages(forest, GUIDING_ROUNDS)[0]
    guide = build_guide(forest, messages)
    needs = find_needs(forest, guide, messages, ~solved)
    target = Target(forest, guide, find_rivals(forest, messages.belief), needs)
    del messages
    kept = sum(batch_lengths(settings)[1])

    def run(
        number: int, random: np.random.Generator, progress: Progress
    ) -> tuple[Floats, ChainEstimate, int]:
        found = run_chain(target, settings, random, progress)
        cells = found.mean + exact
        mean, drift, error = (sums_by(row, values, rows) for values in (cells, found.drift, found.error))
        estimate = ChainEstimate(chain_name(settings, number), mean, mean + drift / 2, error**2, kept)
        return cells, estimate, found.visits

    cells, estimates, visits = zip(*each_chain(run, settings), strict=True)
    log.diagnostics["effort"] = {
        "features_solved_exactly": int(solved.sum()),
        "share_of_visits_made": round(sum(visits) / (len(visits) * kept * len(solved)), 4),
    }
    return pooled(cells), list(estimates)
