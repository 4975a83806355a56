"""Stress layout by stochastic gradient descent, with pivots for large components, and overlap removal."""

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import kernel

EPOCHS = 30
# Distances from every node are used while they number no more than this; beyond it, from a sample.
MOST_DISTANCES = 120_000
FEWEST_PIVOTS = 40
# A component is spread until its labels could cover no more than this share of it.
DENSEST = 0.3
PUSHES = 150
MOST_COMPARISONS = 100_000_000


@kernel
def _distances(origin: int, first: int, count: int, rows: Ints, neighbours: Ints, lengths: Floats) -> Floats:
    """From one node to each of its component, along the paths with the fewest edges."""
    distances = np.full(count, -1.0)
    queue = np.empty(count, np.int64)
    queue[0], distances[origin], queued = origin, 0.0, 1
    for position in range(count):
        node = queue[position]
        for edge in range(rows[first + node], rows[first + node + 1]):
            other = neighbours[edge] - first
            if distances[other] < 0:
                distances[other] = distances[node] + lengths[edge]
                queue[queued] = other
                queued += 1
    return distances


@kernel
def _relax(xy: Floats, node: int, other: int, distance: float, step: float, both: bool) -> None:
    dx, dy = xy[node, 0] - xy[other, 0], xy[node, 1] - xy[other, 1]
    apart = np.sqrt(dx * dx + dy * dy) + 1e-9
    move = min(step / (distance * distance), 1.0) * (apart - distance) / (2 * apart)
    xy[node, 0] -= move * dx
    xy[node, 1] -= move * dy
    if both:
        xy[other, 0] += move * dx
        xy[other, 1] += move * dy


@kernel
def _shuffled(count: int, random: np.random.Generator) -> Ints:
    order = np.arange(count)
    for last in range(count - 1, 0, -1):
        other = int(random.random() * (last + 1))
        order[last], order[other] = order[other], order[last]
    return order


@kernel
def _minimise_stress(
    xy: Floats, first: int, rows: Ints, neighbours: Ints, lengths: Floats, random: np.random.Generator
) -> None:
    count = len(xy)
    pivots = _shuffled(count, random)[: max(FEWEST_PIVOTS, MOST_DISTANCES // count)]
    distances = np.empty((count, len(pivots)))
    for number, pivot in enumerate(pivots):
        for node, distance in enumerate(_distances(pivot, first, count, rows, neighbours, lengths)):
            distances[node, number] = distance
    longest, shortest = distances.max(), lengths[rows[first] : rows[first + count]].min()
    for node in range(count):
        xy[node, 0], xy[node, 1] = random.random() * longest, random.random() * longest
    stands_for = count / len(pivots)
    for epoch in range(EPOCHS):
        step = longest**2 * (0.05 * shortest**2 / longest**2) ** (epoch / (EPOCHS - 1))
        turns = _shuffled(len(pivots), random)
        for node in _shuffled(count, random):
            for number in turns:
                if pivots[number] != node:
                    _relax(
                        xy, node, pivots[number], distances[node, number], step * stands_for, stands_for == 1
                    )
            for edge in range(rows[first + node], rows[first + node + 1]):
                _relax(xy, node, neighbours[edge] - first, lengths[edge], step, True)


@kernel
def _level_and_spread(xy: Floats, boxes: Floats, widest: float) -> None:
    """Turn the long axis horizontal, enlarge a crowded component, and narrow one that is too wide."""
    x, y = xy[:, 0] - xy[:, 0].mean(), xy[:, 1] - xy[:, 1].mean()
    angle = 0.5 * np.arctan2(2 * (x * y).sum(), (x * x).sum() - (y * y).sum())
    along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    # The area of an evenly filled ellipse with this spread.
    area = 4 * np.pi * (along.std() + boxes[:, 0].mean() / 4) * (across.std() + boxes[:, 0].mean() / 4)
    scale = max(1.0, np.sqrt((boxes[:, 0] * boxes[:, 1]).sum() / (DENSEST * area)))
    squeeze = min(1.0, (widest - boxes[:, 0].max()) / (scale * np.ptp(along)))
    for node in range(len(xy)):
        xy[node, 0], xy[node, 1] = along[node] * scale * squeeze, across[node] * scale * squeeze**0.4


@kernel
def _separate(xy: Floats, boxes: Floats) -> None:
    """Push overlapping boxes apart along the axis that needs the shorter move."""
    tallest, comparisons = boxes[:, 1].max(), 0
    for _ in range(PUSHES):
        order = np.argsort(xy[:, 1])
        clear = True
        for position, node in enumerate(order):
            for other in order[position + 1 :]:
                dx, dy = xy[other, 0] - xy[node, 0], xy[other, 1] - xy[node, 1]
                if dy > tallest:
                    break
                comparisons += 1
                wide = (boxes[node, 0] + boxes[other, 0]) / 2 - abs(dx)
                high = (boxes[node, 1] + boxes[other, 1]) / 2 - abs(dy)
                if wide > 0 and high > 0:
                    clear = False
                    axis, push = (
                        (0, np.copysign(wide + 1, dx)) if wide < high else (1, np.copysign(high + 1, dy))
                    )
                    xy[node, axis] -= 0.6 * push
                    xy[other, axis] += 0.6 * push
        if clear or comparisons > MOST_COMPARISONS:
            return


@kernel
def place_components(
    starts: Ints,
    rows: Ints,
    neighbours: Ints,
    lengths: Floats,
    boxes: Floats,
    widest: float,
    random: np.random.Generator,
) -> Floats:
    """Positions around each component's own centre. `rows`, `neighbours` and `lengths` are a CSR graph."""
    positions = np.zeros((len(boxes), 2))
    for component in range(len(starts) - 1):
        first, stop = starts[component], starts[component + 1]
        if stop - first > 1:
            xy = positions[first:stop]
            _minimise_stress(xy, first, rows, neighbours, lengths, random)
            _level_and_spread(xy, boxes[first:stop], widest)
            _separate(xy, boxes[first:stop])
    return positions
