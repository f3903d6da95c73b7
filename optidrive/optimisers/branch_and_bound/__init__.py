"""The exact search: multi-objective branch and bound, which proves the gap that it states.

A train is a path through a layered graph, with one layer for each stage. In reading order:
- `partition`: the options of each option set in nested groups;
- `topologies`: which option sets may stand in which layer;
- `boxes`, `bounding`: a group of options under a range of loads, bounded by interval arithmetic;
- `graph`: the boxes that are left;
- `weighted_sums`, `lower_bounds`: the least that the other stages must add to a box;
- `pruning`: whether such a bound can still improve the front;
- `branch`: a part of the search, and the gap that it leaves;
- `aims`, `split_order`, `refinement`: which boxes are split next, and how;
- `splitting`, `gearbox_branching`: how a branch is split;
- `labelling`, `exact_rating`: the exact pass over single options, and the rating of the trains that it leaves;
- `sampling`, `multipliers`, `candidates`: random samples, which find good trains and multipliers early;
- `neighbours`: a local search, for where the bounds are loose;
- `primal_heuristic`: when those run;
- `limits`, `rounds`, `search`: the loop that runs them all.
"""
