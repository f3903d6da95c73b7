"""The labelling algorithm: a forward pass over single options, with exact ratios, that offers trains to the front.

A label is a partial train. Labels that hand on the same load and obey the same rules from there on stand at one
node; each option that can follow is rated once for the whole node.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optidrive.interval import Interval
from optidrive.optimisers.arrays import batches, in_turns, spread
from optidrive.optimisers.branch_and_bound.bounding import load_rows
from optidrive.optimisers.branch_and_bound.boxes import CHUNK, Boxes
from optidrive.optimisers.branch_and_bound.exact_rating import rate_trains
from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.lower_bounds import LowerBounds
from optidrive.optimisers.branch_and_bound.pruning import PruningTest
from optidrive.optimisers.branch_and_bound.weighted_sums import Keyed
from optidrive.optimisers.pareto import Front, non_dominated, shortlist
from optidrive.stages.base import OptionSet

_RATIO_GRAIN = 2.0**40  # ln(ratio)s that agree to this part are the same ratio
_MAX_HELD = 400_000  # labels; past it they are finished before more are made
_BATCH = 8 * CHUNK
WORTH_RATING = 0.35  # of the gap: a candidate must promise so much. A closer front prunes more
_SHORTLIST = 400  # trains
_LABEL_WORK = 0.1  # of extending one more label of a node, over that of rating an option for the node

# Two values are packed into one 64-bit key, so that one sort orders by both. `_check_keys_fit` guards the ranges.
_MAX_STATES = 4096  # of the topology, in the low bits of a node's key
_BUCKET_SHIFT, _ORDER_GRAIN = 44, 2.0**38  # an order key has the bucket above ln(ratio) in fixed point
_MAX_LOG_RATIO = 2 ** (_BUCKET_SHIFT - 1) / _ORDER_GRAIN - 1  # of one stage, either way


def _check_keys_fit(graph: Graph) -> None:
    """Raise rather than let packed keys collide, which would lose trains without a sign."""
    for layer in graph.layers:
        if layer.states > _MAX_STATES:
            raise OverflowError(f"the topology has {layer.states} states; the search can hold {_MAX_STATES}")
        if max(-layer.least, layer.most) >= _MAX_LOG_RATIO:
            raise OverflowError(
                f"a stage's ln(ratio) is beyond the {_MAX_LOG_RATIO:g} that the search can hold"
            )


class Labels(NamedTuple):
    """Partial trains, all built as far as one position. The last axis of each array runs over them.

    - `log_ratio`: ln(cumulative ratio). `state`: that of the topology's rules.
    - `scores`: lower bounds, [tracked metric, label]; exact if the relaxation is.
    - `log_loss`: the least and the greatest -ln(efficiency); it has no rows unless loads depend on it.
    - `open_offset`: what a later stage's offset must match, or zero; it has no row unless offsets are paired.
    - `picks`: the options chosen, [position, set/shape/size, label].
    """

    log_ratio: np.ndarray
    state: np.ndarray
    scores: np.ndarray
    log_loss: np.ndarray
    open_offset: np.ndarray
    picks: np.ndarray

    @property
    def number(self) -> int:
        return len(self.state)

    def take(self, which: np.ndarray) -> "Labels":
        return Labels(*(column.take(which, axis=-1) for column in self))

    @staticmethod
    def joined(parts: Sequence["Labels"]) -> "Labels":
        return Labels(*(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))

    def node_keys(self) -> np.ndarray:
        """An integer for each label, equal for those at the same node."""
        keys = np.rint(self.log_ratio * _RATIO_GRAIN).astype(np.int64) * _MAX_STATES + self.state
        for open_offset in self.open_offset:
            keys = (
                np.unique(keys, return_inverse=True)[1] * len(keys)
                + np.unique(open_offset, return_inverse=True)[1]
            )
        return keys


class _Nodes(NamedTuple):
    """The nodes of some sorted labels: where each one's run starts, its length, and its least costs."""

    first: np.ndarray
    members: np.ndarray
    log_ratio: np.ndarray
    state: np.ndarray
    costs: np.ndarray
    log_loss: Interval
    open_offset: np.ndarray


class Labelling:
    """One pass over the graph of `bounds`, whose boxes must be single options.

    `budget` limits the pairings of a node with an option at each position. If trains had to be left out for it,
    the pass ends not `complete`.

    `prune_dominated` drops a label that another at its node dominates. Where scores are only lower bounds, that
    is safe only if the front ends up dominating the lower bounds of every train that was rated: the pass is
    then `settled`. Only a pass that is both complete and settled proves that the graph holds nothing better.
    A pass that is not `exhaustive` rates no train: it lists some with good bounds as `candidates`.
    """

    def __init__(
        self,
        bounds: LowerBounds,
        front: Front,
        pruning_test: Callable[[], PruningTest],
        budget: float,
        *,
        prune_dominated: bool = True,
        exhaustive: bool = True,
    ) -> None:
        self.bounds, self.front, self.pruning_test, self.budget = bounds, front, pruning_test, budget
        self.graph, self.relaxation = bounds.graph, bounds.graph.relaxation
        self.problem, self.tick = self.relaxation.problem, self.graph.workers.tick
        self.exhaustive = exhaustive
        self.candidates: list[tuple[np.ndarray, np.ndarray]] = []  # lower bounds, and trains
        _check_keys_fit(self.graph)
        self.complete, self.settled, self.prune_dominated = (
            True,
            True,
            prune_dominated and self.relaxation.separable and not self.problem.gearbox,
        )
        self._rated = np.empty((len(self.relaxation.tracked), 0))
        self._ahead = [bounds.table_ahead(position) for position in range(len(self.graph.layers))]
        self._arcs = [
            [self._in_order(p, boxes) for boxes in layer] for p, layer in enumerate(self.graph.boxes)
        ]
        self._adds = np.array([not metric.largest for metric in self.relaxation.tracked])[:, None]

    def run(self) -> None:
        scores, log_loss = (
            np.zeros((len(self.relaxation.tracked), 1)),
            np.zeros((0 if self.relaxation.separable else 2, 1)),
        )
        open_offset, picks = np.zeros((int(self.relaxation.pairs_offsets), 1)), np.empty((0, 3, 1), np.int32)
        self._extend(Labels(np.zeros(1), np.zeros(1, np.int64), scores, log_loss, open_offset, picks), 0)
        self.settled = len(self.front.unbeaten(self._rated)) == 0

    def _order_key(self, position: int, bucket: np.ndarray, log_ratio: np.ndarray | float) -> np.ndarray:
        """Sorts boxes by bucket; at the last position then by ratio, so that bisection finds those in the window."""
        if position < self.graph.last:
            return bucket.astype(np.int64)
        fixed_point = np.rint(np.clip(log_ratio, -_MAX_LOG_RATIO, _MAX_LOG_RATIO) * _ORDER_GRAIN)
        return (bucket.astype(np.int64) << _BUCKET_SHIFT) + fixed_point.astype(np.int64)

    def _in_order(self, position: int, boxes: Boxes) -> tuple[Boxes, np.ndarray, np.ndarray]:
        """The boxes, their order keys once sorted, and the index of the box with each of those."""
        keys = self._order_key(position, boxes.bucket, boxes.log_ratio)
        order = np.argsort(keys, kind="stable")
        return boxes, keys[order], order.astype(np.int32)

    def _matches(
        self, position: int, entry: int, log_ratio: np.ndarray, state: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each label: the first box of one option set that can follow it, how many can, and the next state."""
        boxes, keys, _ = self._arcs[position][entry]
        layer = self.graph.layers[position]
        following = np.full(layer.states, -1)
        for before, after in layer.moves[boxes.partition.index]:
            following[before] = after
        bucket = np.floor(log_ratio / boxes.step)
        least, most = (self._order_key(position, bucket, end - log_ratio) for end in self.graph.window)
        first = np.searchsorted(keys, least)
        counts = np.searchsorted(keys, most, "right") - first
        return first, np.where(following[state] >= 0, counts, 0), following[state]

    def _extend(self, labels: Labels, position: int) -> None:
        """Add the stage at this position to the labels, and go on depth first whenever many are held."""
        labels, nodes = self._gathered(labels, position)
        held: list[Labels] = []
        for entry in range(len(self._arcs[position])):
            for longer in self._successors(labels, nodes, position, entry):
                held.append(longer)
                if sum(part.number for part in held) > (CHUNK if position == self.graph.last else _MAX_HELD):
                    self._hand_on(Labels.joined(held), position)
                    held = []
        if held:
            self._hand_on(Labels.joined(held), position)

    def _hand_on(self, labels: Labels, position: int) -> None:
        """Pass labels that include this position to the next, or to the front if they are whole trains."""
        if position < self.graph.last:
            self._extend(labels, position + 1)
            return
        trains = labels.picks.transpose(2, 0, 1)[:, :: -1 if self.problem.duty.from_output else 1]
        if not self.exhaustive:
            matter = self.front.unbeaten(labels.scores, WORTH_RATING * self.front.gap)
            best = matter[shortlist(self.front.closest(labels.scores[:, matter]), _SHORTLIST)[0]]
            self.candidates.append((labels.scores[:, best], trains[best]))
        elif self.relaxation.is_exact:
            self.front.offer(labels.scores, trains)
        else:
            rated = rate_trains(self.graph, self.front, labels.scores, trains)
            if self.prune_dominated:
                rated = np.hstack([self._rated, rated])
                self._rated = rated[:, self.front.unbeaten(rated)]

    def _gathered(self, labels: Labels, position: int) -> tuple[Labels, _Nodes]:
        """The labels worth extending, sorted by node, and their nodes."""
        keys = labels.node_keys()
        order = (
            non_dominated(labels.scores, keys) if self.prune_dominated else np.argsort(keys, kind="stable")
        )
        labels = self._within_budget(labels.take(order), position)
        _, first, node, members = np.unique(
            labels.node_keys(), return_index=True, return_inverse=True, return_counts=True
        )
        costs = self.bounds.sums.least_costs(labels.scores, node, len(first))
        log_loss = Interval.between(0, 0)
        if len(labels.log_loss):
            lo, hi = labels.log_loss
            log_loss = Interval.between(np.minimum.reduceat(lo, first), np.maximum.reduceat(hi, first))
        leaders = labels.take(first)
        return labels, _Nodes(
            first, members, leaders.log_ratio, leaders.state, costs, log_loss, leaders.open_offset
        )

    def _within_budget(self, labels: Labels, position: int) -> Labels:
        """The most promising labels, as many as the budget allows."""
        if position == 0 or self.budget == np.inf:
            return labels
        entries = range(len(self._arcs[position]))
        pairings = sum(self._matches(position, i, labels.log_ratio, labels.state)[1] for i in entries)
        _, node, members = np.unique(labels.node_keys(), return_inverse=True, return_counts=True)
        needed = np.sum(pairings * (1 / members[node] + _LABEL_WORK))
        if needed <= self.budget:
            return labels
        self.complete = False
        sums, regrets = self.bounds.sums, []
        keys = self.bounds.key_ahead(position, labels.state, labels.log_ratio)
        for piece in batches(np.ones(labels.number), CHUNK):
            totals = sums.costs(labels.scores[:, piece], (self._ahead[position], keys[piece]))
            regrets.append(self.bounds.regrets(totals))
        order = in_turns(np.hstack(regrets), math.ceil(2 * labels.number * self.budget / needed))
        work = np.full(len(order), _LABEL_WORK)
        work[np.unique(node[order], return_index=True)[1]] += 1
        spent = np.cumsum(work * np.asarray(pairings)[order])
        return labels.take(np.sort(order[: np.searchsorted(spent, self.budget) + 1]))

    def _promising(
        self,
        position: int,
        scores: np.ndarray,
        state: np.ndarray,
        log_ratio: np.ndarray,
        *behind: Keyed,
        among: np.ndarray | None = None,
    ) -> np.ndarray:
        """Indices of the items that may improve the front, once the least cost of the later stages is added.

        `behind` adds the least cost of the earlier stages, where the scores do not hold it.
        """
        if position == self.graph.last:
            return self.pruning_test().passes(scores, *behind, among=among)
        table, keys = self._ahead[position + 1], self.bounds.key_ahead(position + 1, state, log_ratio)
        return self.pruning_test().passes(scores, (table, keys), *behind, among=among)

    def _offsets(self, boxes: Boxes) -> np.ndarray | None:
        """The offset [mm] of each box's single option, or None if these offsets need no pairing."""
        partition, options = boxes.partition, boxes.partition.options
        if not self.relaxation.is_paired(options):
            return None
        columns = options.pick(partition.shapes.rows[boxes.shape], partition.sizes.rows[boxes.size])
        return np.broadcast_to(self.relaxation.offset(options, columns), len(boxes))

    def _successors(self, labels: Labels, nodes: _Nodes, position: int, entry: int) -> Iterator[Labels]:
        """Batches of the promising labels that one option set adds a stage to."""
        boxes, _, order = self._arcs[position][entry]
        first, counts, following = self._matches(position, entry, nodes.log_ratio, nodes.state)
        offsets, own_ratio = self._offsets(boxes), boxes.log_ratio
        for batch in batches(counts, _BATCH):
            node, box = spread(first[batch], counts[batch])
            node, box = node + batch.start, order.take(box)
            if offsets is not None and nodes.open_offset.any():
                matched = self.relaxation.may_follow(nodes.open_offset[0, node], offsets[box])
                node, box = node[matched], box[matched]
            reached = nodes.log_ratio[node] + own_ratio[box]
            scores = boxes.scores.take(box, axis=1)
            alive = self._promising(position, scores, following[node], reached, (nodes.costs, node))
            self.tick(0)
            if len(alive) == 0:
                continue
            pieces = [alive[piece] for piece in batches(np.ones(len(alive)), CHUNK)]
            rated = [self._rate(position, boxes.take(box[i]), nodes, node[i], following) for i in pieces]
            steps, node = Labels.joined([step for step, _ in rated]), np.concatenate([at for _, at in rated])
            steps, node = self._undominated(steps, node, position, boxes.partition.options)
            yield from self._joined_on(labels, nodes, steps, node, position)

    def _undominated(
        self, steps: Labels, node: np.ndarray, position: int, options: OptionSet
    ) -> tuple[Labels, np.ndarray]:
        """The steps that no other from the same node to the same node dominates, where that may be used."""
        if not (self.prune_dominated or self.relaxation.stands_apart(options)):
            return steps, node
        alike = [node] if position == self.graph.last and self.prune_dominated else [node, steps.node_keys()]
        if not self.prune_dominated:
            stage_position, (_, shape, size) = self.graph.layers[position].stage_position, steps.picks[0]
            before = np.exp(steps.log_ratio) / options.shapes["ratio"][shape]
            stage = self.problem.rate_stage(options, options.pick(shape, size), stage_position, before)
            alike += self.relaxation.end_forces(stage)
        groups = np.zeros(steps.number, np.int64)
        for key in alike:
            own = np.unique(np.broadcast_to(key, steps.number), return_inverse=True)[1]
            groups = np.unique(groups * steps.number + own, return_inverse=True)[1]
        best = non_dominated(steps.scores, groups)
        return steps.take(best), node[best]

    def _rate(
        self, position: int, boxes: Boxes, nodes: _Nodes, node: np.ndarray, following: np.ndarray
    ) -> tuple[Labels, np.ndarray]:
        """Rate each option under the load of its node. Returns those that pass and are promising, and the node of each.

        They are labels with the scores and the pick of this stage alone, but the ratio and state after it.
        """
        relaxation, partition = self.relaxation, boxes.partition
        stage_position = self.graph.layers[position].stage_position
        loads = load_rows(relaxation, len(boxes))
        loads[:2] = np.exp(nodes.log_ratio)[node]
        if not relaxation.separable:
            loads[2], loads[3] = (
                nodes.log_loss.lo.take(node, mode="clip"),
                nodes.log_loss.hi.take(node, mode="clip"),
            )
            loads[4], loads[5] = np.exp(self.graph.window)
        boxes.cell[:] = node

        def promising(steps: Boxes, among: np.ndarray) -> np.ndarray:
            at = steps.cell
            reached = nodes.log_ratio[at] + steps.log_ratio
            return self._promising(
                position, steps.scores, following[at], reached, (nodes.costs, at), among=among
            )

        self.tick(len(boxes))
        every = np.arange(len(boxes), dtype=np.int32)
        boxes, _ = self.graph.workers.bounder.bound(
            relaxation, stage_position, boxes, loads, every, promising
        )
        scores = boxes.scores
        if len(boxes) and (relaxation.is_exact or relaxation.stands_apart(partition.options)):
            columns = partition.options.pick(
                partition.shapes.rows[boxes.shape], partition.sizes.rows[boxes.size]
            )
            before = np.exp(nodes.log_ratio[boxes.cell])
            stage = self.problem.rate_stage(partition.options, columns, stage_position, before)
            alive = np.flatnonzero(relaxation.admits(stage, len(boxes)))
            own = relaxation.lower_bounds(stage, relaxation.housing(stage))
            scores, boxes = (
                np.array([np.broadcast_to(score, len(boxes))[alive] for score in own]),
                boxes.take(alive),
            )
        node, shape, size = boxes.cell, partition.shapes.rows[boxes.shape], partition.sizes.rows[boxes.size]
        picks = np.array([[np.full(len(boxes), partition.index), shape, size]], np.int32)
        open_offset, offsets = nodes.open_offset[:, node], self._offsets(boxes)
        if offsets is not None:
            open_offset = relaxation.left_open(open_offset, offsets)
        log_ratio = nodes.log_ratio[node] + partition.log_ratios[shape]
        return Labels(log_ratio, following[node], scores, boxes.log_loss, open_offset, picks), node

    def _joined_on(
        self, labels: Labels, nodes: _Nodes, steps: Labels, node: np.ndarray, position: int
    ) -> Iterator[Labels]:
        """Each one-stage step added to each label of its `node`, where the sum is still promising."""
        for batch in batches(nodes.members[node], _BATCH):
            step, label = spread(nodes.first[node[batch]], nodes.members[node[batch]])
            step += batch.start
            before, own = labels.scores.take(label, axis=1), steps.scores.take(step, axis=1)
            scores = np.where(self._adds, before + own, np.maximum(before, own))
            alive = self._promising(position, scores, steps.state[step], steps.log_ratio[step])
            self.tick(0)
            if len(alive):
                head, tail = labels.take(label[alive]), steps.take(step[alive])
                picks = np.concatenate([head.picks, tail.picks])
                yield Labels(
                    tail.log_ratio,
                    tail.state,
                    scores[:, alive],
                    head.log_loss + tail.log_loss,
                    tail.open_offset,
                    picks,
                )
