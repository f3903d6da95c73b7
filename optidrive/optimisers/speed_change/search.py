"""Best-first search over frame sizes, then over the trains of each whose lower bounds the front does not beat."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from optidrive.deadline import FIRST_ROUND_GRACE, OutOfTime, until
from optidrive.drivetrain.speed_change.first_sizes import FirstSizing
from optidrive.drivetrain.speed_change.problem import SpeedChange
from optidrive.drivetrain.speed_change.rating import ChangeRating
from optidrive.optimisers.branch_and_bound.search import Outcome, Stop
from optidrive.optimisers.pareto import Front
from optidrive.optimisers.progress import Progress, points_of
from optidrive.optimisers.speed_change.cases import Case
from optidrive.relaxation.speed_change.families import Family, families_of
from optidrive.relaxation.speed_change.options import Layout

_SIZED_AT_ONCE, _RATED_AT_ONCE = 2500, 1500
_OPENED_AT_ONCE = (30, 300)  # frame sizes: at first, and at the most
_WIDER = (
    0.32,
    0.16,
    0.08,
    0.04,
    0.02,
    0.01,
    0.0,
)  # than the gap, in each round over all trains that are left


class _Stopped(Exception):
    pass


def search(
    problem: SpeedChange,
    layouts: Sequence[Layout],
    gap: float,
    time_limit: float = math.inf,
    progress: Callable[[Progress], None] | None = None,
    patience: float = math.inf,
) -> Outcome:
    """Find a front: for every feasible train, one of it is at most 1 + `gap` times as large in each objective.

    At the `time_limit` [s] and at Ctrl-C it returns the best so far, and the gap proven so far. With no design
    after `patience` [s] it gives up.
    """
    now = time.monotonic()
    with np.errstate(all="ignore"):
        return _Search(problem, gap, now + time_limit, now + patience, progress).run(layouts)


class _Search:
    """A frame size is closed until it is opened into cases. The front knows a train by its index in `_found`."""

    def __init__(
        self,
        problem: SpeedChange,
        gap: float,
        deadline: float,
        patience: float,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self.problem, self.gap, self.deadline, self.patience, self.progress = (
            problem,
            gap,
            deadline,
            patience,
            progress,
        )
        self.line, self.sizing = problem.line, FirstSizing(problem)
        self.front = Front(self.line.objectives, self.line.score_limits, gap)
        self.closed: dict[Family, np.ndarray] | None = None  # until every family is listed
        self.cases: dict[Case, Family] = {}
        self._found: list[np.ndarray] = []
        self._rated: set[bytes] = set()
        self._tried: dict[Case, np.ndarray] = {}
        self._proven, self._done, self._rounds = math.inf, 0.0, 0
        self._largest = np.array([metric.largest for metric in self.line.metrics])

    def run(self, layouts: Sequence[Layout]) -> Outcome:
        stopped: Stop | None = None
        try:
            self._list(layouts)
            self._open_frames()
            self._split_cases()
            self._exhaust_cases()
        except (_Stopped, OutOfTime):
            stopped = "time_limit"
        except KeyboardInterrupt:
            stopped = "interrupted"
        scores, tickets = self.front.kept
        trains = [self._found[ticket] for ticket in tickets[np.lexsort(scores[::-1]), 0, 0]]
        return Outcome(trains, self._proven_gap(), stopped, len(self._rated))

    def _tick(self, show: bool = True) -> None:
        if self.progress and show:
            gap, points = self._proven_gap(), points_of(self.line.objectives, self.front.kept.scores)
            self.progress(
                Progress(self._done, len(points), gap if points and gap < math.inf else None, points)
            )
        now = time.monotonic()
        if now > self.deadline + (0 if self._rounds else FIRST_ROUND_GRACE) or (
            now > self.patience and not len(self.front)
        ):
            raise _Stopped

    def _at_gap(self, gap: float) -> Front:
        front = Front(self.line.objectives, self.line.score_limits, gap)
        front.kept = self.front.kept
        return front

    def _unbeaten(self, bounds: np.ndarray, gap: float | None = None) -> np.ndarray:
        rows = (self.front if gap is None else self._at_gap(gap)).unbeaten(bounds)
        return rows[np.isfinite(bounds[0, rows])]

    def _excess(self, bounds: np.ndarray) -> np.ndarray:
        """The gap at which the front beats each of these bounds. With no front, a rank by the first objective."""
        if not len(self.front):
            return np.asarray(-bounds[0])
        factors = (
            np.nan_to_num(np.divide.outer(o.gap_measure(kept), o.gap_measure(own)), nan=1.0)
            for o, kept, own in zip(self.line.objectives, self.front.kept.scores, bounds, strict=False)
        )
        return np.asarray(np.max(list(factors), axis=0).min(axis=0) - 1)

    def _proven_gap(self) -> float:
        if self.closed is None:
            return math.inf
        left = [f.bounds[:, rows] for f, rows in self.closed.items()] + [case.bounds for case in self.cases]
        bounds = np.hstack([np.empty((len(self._largest), 0)), *left])
        if not len(rows := self._unbeaten(bounds)):
            return self.gap
        parts = np.array_split(rows, len(rows) // 2000 + 1)
        widest = max(self._excess(bounds[:, own]).max() for own in parts) if len(self.front) else math.inf
        return min(self._proven, max(float(widest), math.nextafter(self.gap, math.inf)))

    def _list(self, layouts: Sequence[Layout]) -> None:
        closed = {}
        self._tick()
        with until(self.deadline + FIRST_ROUND_GRACE):
            for layout in layouts:
                for family in families_of(self.problem, layout, self.sizing):
                    closed[family] = np.arange(family.bounds.shape[1])
                    self._tick()
        self.closed = closed

    def _most_promising(self, sized: bool, count: int) -> Iterator[tuple[Family, np.ndarray]]:
        """Of the closed frame sizes that are sized, or are not."""
        assert self.closed is not None
        waiting = {family: rows[family.is_sized[rows] == sized] for family, rows in self.closed.items()}
        excess = {
            family: self._excess(family.bounds[:, rows]) for family, rows in waiting.items() if len(rows)
        }
        if not sized:  # a family at a time, since a batch costs as much as hundreds of frame sizes
            for family in sorted(excess, key=lambda family: -excess[family].max())[:1]:
                yield family, waiting[family][np.argsort(-excess[family])[:count]]
        elif excess:
            least = np.sort(np.hstack(list(excess.values())))[-count:][0]
            yield from ((family, waiting[family][own >= least]) for family, own in excess.items())

    def _open_frames(self) -> None:
        """Size frames, open the most promising, and rate the best trains of their cases, by turns."""
        assert self.closed is not None
        total, count = sum(map(len, self.closed.values())), _OPENED_AT_ONCE[0]
        while True:
            for family, rows in self._most_promising(False, _SIZED_AT_ONCE):
                family.size(rows)
            self.closed = {f: rows[self._unbeaten(f.bounds[:, rows])] for f, rows in self.closed.items()}
            left = sum(map(len, self.closed.values()))
            self._done = 0.8 * (1 - left / max(total, 1))
            self._tick()
            for family, rows in list(self._most_promising(True, count)):
                for row in rows.tolist():
                    self._open(family, row)
                    self._tick(show=False)
            rated = self._rate_best()
            self._rounds += 1
            if not (left or rated):
                return
            if all(family.is_sized[rows].all() for family, rows in self.closed.items()):
                count = min(2 * count, _OPENED_AT_ONCE[1])

    def _open(self, family: Family, row: int) -> None:
        assert self.closed is not None
        if stages := family.choices(row, self._unbeaten):
            whole = Case(stages, self._largest)
            if len(self._unbeaten(whole.bounds)):
                self.cases.update(dict.fromkeys(whole.by_ratio(self._unbeaten), family))
        self.closed[family] = self.closed[family][self.closed[family] != row]

    def _rate_best(self) -> bool:
        """Of the cases' non-dominated trains, the most promising that are not yet tried. False if none is left."""
        waiting = {}
        for case in list(self.cases):
            if not len(rows := self._unbeaten(case.bounds)):
                del self.cases[case]
                self._tried.pop(case, None)
            elif len(rows := rows[~self._tried.setdefault(case, np.zeros(case.best.shape[1], bool))[rows]]):
                waiting[case] = rows, self._excess(case.bounds[:, rows])
        if not waiting:
            return False
        least = np.sort(np.hstack([excess for _, excess in waiting.values()]))[-_RATED_AT_ONCE:][0]
        chosen = {case: rows[excess >= least] for case, (rows, excess) in waiting.items()}
        for case, rows in chosen.items():
            self._tried[case][rows] = True
        self._rate([(self.cases[case], case.trains(case.best[:, rows])) for case, rows in chosen.items()])
        return True

    def _split_cases(self) -> None:
        """What is left may owe its bounds to trains of other frame sizes."""
        for case, family in list(self.cases.items()):
            self.cases.update(dict.fromkeys(case.in_own_frame(self._unbeaten), family))
            del self.cases[case]
            self._tick(show=False)
        while self._rate_best():
            pass

    def _exhaust_cases(self) -> None:
        """Rate every train that is left, first those that would improve the front by more than a wider gap."""
        for number, wider in enumerate(_WIDER):
            unbeaten, waiting, count = partial(self._unbeaten, gap=self.gap + wider), [], 0
            self._done = 0.8 + 0.2 * number / len(_WIDER)
            for case, family in self.cases.items():
                if not len(unbeaten(case.bounds)):
                    continue
                for _, trains in Case(case.narrowed(unbeaten), self._largest).every_train(unbeaten):
                    self._tick(show=False)
                    for start in range(0, len(trains), _RATED_AT_ONCE):
                        waiting.append((family, trains[start : start + _RATED_AT_ONCE]))
                        if (count := count + len(waiting[-1][1])) >= _RATED_AT_ONCE:
                            self._rate(waiting)
                            waiting, count = [], 0
            self._rate(waiting)
            self._proven = self.gap + wider
        self.cases.clear()

    def _rate(self, waiting: Sequence[tuple[Family, np.ndarray]]) -> None:
        """Rate exactly those of some trains that are new, and offer them to the front."""
        batches: dict[object, dict[bytes, np.ndarray]] = {}
        for family, trains in waiting:
            keyed = ((train.tobytes(), train) for train in np.ascontiguousarray(trains))
            batches.setdefault(family.makes, {}).update(own for own in keyed if own[0] not in self._rated)
        for batch in filter(None, batches.values()):
            trains = np.stack(list(batch.values()))
            rating = ChangeRating(self.problem, trains, self.sizing)
            rows = np.flatnonzero(rating.passing())
            scores = np.array([rating.score(metric) for metric in self.line.metrics])[:, rows]
            tickets = np.zeros((len(rows), 1, 3), np.int64)
            tickets[:, 0, 0] = len(self._found) + np.arange(len(rows))
            self._found += list(trains[rows])
            self.front.offer(scores, tickets)
            self._rated.update(batch)
            self._tick()
