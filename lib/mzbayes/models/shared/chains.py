"""Chains on threads. A chain's random stream depends only on the seed and the chain's number."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Protocol, TypeVar

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.models.shared.diagnostics import ChainEstimate
from mzbayes.settings.common import thread_count
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.schemas import CHAIN_PREFIX

T = TypeVar("T")
Progress = Callable[[int], None]

BATCHES, BURN_IN_BATCHES = 20, 5
# Ctrl-C and the progress bar are heard between calls of a kernel.
LONGEST_CALL = 200


class Chain(Protocol):
    def advance(self, sweeps: int, sums: Floats | None) -> None:
        """Run that many sweeps, adding each one's probabilities to `sums`, which is None in burn-in."""


C = TypeVar("C", bound=Chain)


def map_chains(
    run: Callable[[int, np.random.Generator, Progress], T],
    numbers: Sequence[int],
    seed: int,
    threads: int | None,
    sweeps: int,
) -> list[T]:
    """`run(number, random, progress)` for each chain. It reports its `sweeps` as they are done."""
    stopped = threading.Event()
    with _progress_bar(sweeps * len(numbers)) as show, ThreadPoolExecutor(thread_count(threads)) as pool:

        def progress(done: int) -> None:
            if stopped.is_set():
                raise CancelledError
            show(done)

        jobs = [pool.submit(run, n, np.random.default_rng([seed, n]), progress) for n in numbers]
        try:
            return [job.result() for job in jobs]
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)


def each_chain(run: Callable[[int, np.random.Generator, Progress], T], settings: SampleSettings) -> list[T]:
    numbers = range(settings.first_chain, settings.first_chain + settings.chains)
    return map_chains(run, numbers, settings.seed, settings.threads, settings.iterations)


def chain_name(settings: SampleSettings, number: int) -> str:
    return f"{CHAIN_PREFIX}{settings.seed}_{number}"


def batch_lengths(settings: SampleSettings) -> tuple[list[int], list[int]]:
    """The sweeps of each batch of burn-in, and of each of the rest, of which there is an even number."""
    burn_in = int(settings.iterations * settings.burn_in)
    kept = settings.iterations - burn_in

    def split(sweeps: int, parts: int) -> list[int]:
        return [int(part) for part in np.diff(np.linspace(0, sweeps, parts + 1).round())]

    return split(burn_in, min(BURN_IN_BATCHES, burn_in)), split(kept, min(BATCHES, kept // 2 * 2))


def in_steps(sweeps: int, progress: Progress) -> Iterator[int]:
    """The sweeps for each call of a kernel, which are reported when it returns."""
    for done in range(0, sweeps, LONGEST_CALL):
        yield min(LONGEST_CALL, sweeps - done)
        progress(min(LONGEST_CALL, sweeps - done))


def run_chains(
    start: Callable[[np.random.Generator], C], size: int, settings: SampleSettings
) -> tuple[list[C], list[ChainEstimate]]:
    """Start the chains, burn them in and estimate `size` probabilities. Gives the chains as they ended."""
    burning, batches = batch_lengths(settings)

    def run(number: int, random: np.random.Generator, progress: Progress) -> tuple[C, ChainEstimate]:
        chain = start(random)

        def advance(sweeps: int, sums: Floats | None) -> None:
            for step in in_steps(sweeps, progress):
                chain.advance(step, sums)

        advance(sum(burning), None)
        return chain, _estimate(chain_name(settings, number), advance, batches, size)

    finished = each_chain(run, settings)
    return [chain for chain, _ in finished], [estimate for _, estimate in finished]


def _estimate(
    name: str, advance: Callable[[int, Floats], None], batches: Sequence[int], size: int
) -> ChainEstimate:
    total, squares, first_half = np.zeros(size), np.zeros(size), np.zeros(size)
    for number, sweeps in enumerate(batches, 1):
        means = np.zeros(size)
        advance(sweeps, means)
        means /= sweeps
        total += means
        squares += np.square(means, out=means)
        if 2 * number == len(batches):
            first_half = total / number
    mean = total / len(batches)
    return ChainEstimate(
        name, mean, first_half, (squares / len(batches) - mean**2) / (len(batches) - 1), sum(batches)
    )


@contextmanager
def _progress_bar(total: int) -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from tqdm import tqdm

    # Its watching thread would outlive the bar, and rule out a second process later.
    tqdm.monitor_interval = 0
    lock = threading.Lock()
    with tqdm(total=total, desc="Sampling", unit=" sweeps", leave=False) as bar:

        def show(done: int) -> None:
            with lock:
                bar.update(done)

        yield show
