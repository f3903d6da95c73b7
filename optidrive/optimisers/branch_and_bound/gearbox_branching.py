"""Splits branches by what their gearboxes have in common, and chooses the trains at which their bounds are closest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from optidrive.drivetrain.problem import SET
from optidrive.optimisers.branch_and_bound.branch import Branch
from optidrive.optimisers.branch_and_bound.graph import Graph
from optidrive.optimisers.branch_and_bound.lower_bounds import LowerBounds
from optidrive.optimisers.branch_and_bound.sampling import offspring
from optidrive.optimisers.pareto import Archive, Front
from optidrive.relaxation.relaxation import Relaxation
from optidrive.stages.base import OptionSet

_SAMPLE = 3000
_SAMPLED_AGAIN = (2, 4)  # rounds, for a branch that holds none of the front
# A train's merit is the mean logarithm of its objectives, weighted by a tangent's trade-off. Less is better.
_NEARLY_BEST = 0.15  # a difference in merit
_WORTH_MOVING = 0.005, 0.04  # of a score, that a tangent must gain; the second is halved each round and added
_DEAR_TO_MOVE = 2_000_000  # boxes: each is rated again, and held twice meanwhile


def needs_cooling(relaxation: Relaxation, front: Front) -> bool:
    """Whether there is no design yet, or the front's best in some objective has a fan."""
    if not len(front):
        return not front.known.size
    scores, trains = front.kept
    ends = [train[train[:, 0] >= 0] for train in trains[np.unique(scores.argmin(axis=1))]]
    return any(map(relaxation.may_need_fan, ends))


@dataclass(frozen=True)
class GearboxBranching:
    """In a `hot` problem, heat is likely to bind. The search's `round` seeds any sample.

    `rated` has trains that passed, in the order in which they were found.
    """

    hot: bool
    round: int
    rated: Archive

    def parts_of(self, branch: Branch) -> Iterator[Branch]:
        """They hold all its trains. The boxes of a part with a new graph must be bounded anew."""
        for graph in (
            own for housed in self._by_housing(branch.graph) for own in self._by_output_force(housed)
        ):
            for part in self._by_cooling(branch, graph):
                yield self._with_tangent(part) if part.graph.relaxation.shares_box else part

    def _by_housing(self, graph: Graph) -> list[Graph]:
        if not (self.hot or graph.relaxation.gains_by_housing):
            return [graph]
        return _divided(graph, graph.relaxation.by_housing(_sets_left(graph)))

    def _by_output_force(self, graph: Graph) -> list[Graph]:
        """Not in the first round, after which many kinds of output are pruned."""
        if not self.round or graph.is_empty:
            return [graph]
        return _divided(graph, graph.relaxation.by_output_force(_sets_left(graph)))

    def _by_cooling(self, branch: Branch, graph: Graph) -> list[Branch]:
        """For a graph that is the branch's, or a part of it."""
        if graph is not branch.graph:
            branch = replace(branch.with_graph(graph), tangent_trains=None)
        cooled = graph.relaxation.by_cooling() if self.hot else [graph.relaxation]
        return [branch if part is graph.relaxation else _under(branch, part, None) for part in cooled]

    def _with_tangent(self, branch: Branch) -> Branch:
        """For each trade-off, at the best rated train that the branch could hold, or else at the best of a sample."""
        relaxation, length = branch.graph.relaxation, len(branch.graph.layers)
        best, is_first = self._best_rated(relaxation, length), branch.tangent_trains is None
        if best == branch.tangent_trains and (min(best) >= 0 or self.round not in _SAMPLED_AGAIN):
            return branch
        trains = [self.rated.trains[i, :length] if i >= 0 else None for i in best]
        if min(best) < 0:
            part = offspring(branch.graph, branch.elite, _SAMPLE, np.random.default_rng(self.round))
            if part.is_empty:
                return branch
            bounds = LowerBounds(part, branch.sums)
            directions = map(bounds.sums.direction_at, relaxation.trade_offs)
            trains = [
                bounds.best_train(at) if own is None else own
                for own, at in zip(trains, directions, strict=True)
            ]
        moved = relaxation.tangent_at(*(train for train in trains if train is not None))
        branch.tangent_trains = best
        least = branch.front.kept.scores[relaxation.tangent_metric].min(initial=np.inf)
        worth = least * (_WORTH_MOVING[0] + _WORTH_MOVING[1] / 2 ** max(self.round - 2, 0))
        worth *= 1 + (len(branch.graph) / _DEAR_TO_MOVE) ** 2
        return _under(branch, moved, best) if is_first or moved.gain_over(relaxation) > worth else branch

    def _best_rated(self, relaxation: Relaxation, length: int) -> list[int]:
        """For each trade-off, the index of the best train that fits the housing; -1 if none is nearly the best."""
        scores, trains = self.rated
        if not len(trains):
            return [-1] * len(relaxation.trade_offs)
        own = np.arange(len(scores)) == relaxation.tangent_metric
        weights = np.where(own, 1.0, np.array(relaxation.trade_offs)[:, None] / max(len(scores) - 1, 1))
        merits = weights / weights.sum(axis=1, keepdims=True) @ np.log(np.fmax(scores, 1e-30))
        choices, choice = np.unique(trains[:, :, SET], axis=0, return_inverse=True)
        fits = [
            np.count_nonzero(sets >= 0) == length and relaxation.houses(sets[:length]) for sets in choices
        ]
        usable = np.array(fits)[choice.ravel()] & (merits <= merits.min(axis=1, keepdims=True) + _NEARLY_BEST)
        return list(
            np.where(usable.any(axis=1), np.where(usable, merits, np.inf).argmin(axis=1), -1).tolist()
        )


def _divided(graph: Graph, parts: list[tuple[Relaxation, list[list[bool]]]]) -> list[Graph]:
    """A graph for each relaxation, with the entries that belong to it; the graph itself if there is none."""
    graphs = []
    for relaxation, kept in parts:
        boxes = [list(compress(*layer)) for layer in zip(graph.boxes, kept[_order(graph)], strict=True)]
        graphs.append(replace(graph, relaxation=relaxation, boxes=boxes))
    return graphs or [graph]


def _order(graph: Graph) -> slice:
    """Turns positions into stages from the input, and back."""
    return slice(None, None, -1 if graph.relaxation.problem.duty.from_output else 1)


def _sets_left(graph: Graph) -> list[list[OptionSet]]:
    """By stage from the input, that of each entry."""
    return [[boxes.partition.options for boxes in layer] for layer in graph.boxes[_order(graph)]]


def _under(branch: Branch, relaxation: Relaxation, tangent_trains: list[int] | None) -> Branch:
    graph = replace(branch.graph, relaxation=relaxation, boxes=list(branch.graph.boxes))
    return replace(branch.with_graph(graph), tangent_trains=tangent_trains)
