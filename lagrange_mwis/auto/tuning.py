"""The numbers that steer `auto`. They decide how soon an answer comes, never whether it is right.

Work is counted in about nanoseconds. A gap is the bound's excess over the incumbent, as a share.
A contender's odds guess how many times its work so far a proof would take, so lower odds bring more
turns. Its floor is the share of all work that it gets however it fares.
"""

from lagrange_mwis.runs.run import SLICE

# --- The plan: method.py, plan.py and small.py

SMALL = 64  # vertices; the search solves such a graph before anything else could be set up
TINY = 12  # vertices; under side constraints, listing all sets is sooner done than any multiplier
SPARSE_CLIQUE_DENSITY = 0.02  # Below this, a clique problem does not build the complement.
# A prepared graph goes to the search first, up to this size or with one edge in so many of n**2.
# On a large sparse graph, presolve does better.
PREPARED_VERTICES, PREPARED_SPARSITY = 2 * SMALL, 40
GROUPED_VERTICES = 500  # Components of fewer vertices are reduced together, which saves set-up.
# Presolve goes on while it removes a vertex for about this much work.
GENTLE_WORK, STRUCTION_WORK = 30_000, 200_000
# Past this mean degree, neither struction nor the critical set removes much.
STRUCTION_DEGREE = 100
# Struction hides the odd cycles and cliques that make a relaxation tight, and adds to the width. So
# its kernel is used only if it has at most this share of the vertices and edges.
WORTH_STRUCTION = 0.6
# Struction runs alone for this work, and this much more for each vertex that it removes. If it is
# slower and its kernel is not yet worthwhile, the race begins, with so many times its work.
STRUCTION_ALONE, STRUCTION_ALONE_PER_VERTEX, RACE_BESIDE_STRUCTION = 20_000_000, 20_000, 6
# The work that counts for a graph solved outright: for each vertex and edge, and for a component.
OUTRIGHT_WORK, COMPONENT_WORK = 100, 500_000

# --- One budget: constrained.py and budget.py

BUDGET_LEAST, BUDGET_DEGREE = 200, 40  # the vertices, and the most mean degree, of a graph for it
BUDGET_WORK = 5000  # of the solve for one multiplier, for each vertex and edge
BUDGET_MOST_MULTIPLIERS = 40
BUDGET_MOST_FREE = 0.8  # Unless at most this share stays free, the race gets the whole graph.
# The first floor lies this share of the mean weight below the bound. Later steps grow.
BUDGET_FIRST_STEP, BUDGET_STEP_GROWTH = 1e-3, 2

# --- The parts: parts.py and part_sums.py

TURN_PER_VERTEX = 10_000  # the work of a part's turn
# While more races than this are open, turns grow by this factor, and a long race keeps only its set
# and bound after its turn. That bounds the memory.
MOST_OPEN_PARTS, TURN_GROWTH = 4, 8
LONG_TURN = 20_000_000  # the work, beyond a first turn, from which a race is long
WORK_BEFORE_CLUSTER = 50_000_000  # A part that needs less does not repay the journey.
PUBLISH_EVERY = 0.1  # seconds; publishing takes time linear in the whole graph

# --- The scheduler: scheduler.py and teams.py

LEAST_LEFT = 0.3  # of its work so far; this corrects a contender that keeps promising too much
FADING = 3  # Progress counts by this power of the share of its work that lay before it.
SLOWING = 4  # The rest of a gap is taken to close this many times as slowly.
WORK_ALONE = 20_000_000  # A race that is shorter gains nothing from more threads.
TEAM_FAVOUR = 4  # divides the odds of a team, which is a whole race on another worker

# --- The race: race.py

MEMORY = 500_000_000  # bytes, for the tables or the states of one contender
SHALLOW = 50  # vertices in a greedy set; a search no deeper than this rarely loses
DISJOINT = 0.8  # the concentration of a dual whose charged cliques nearly form a partition
HORIZON = 600  # seconds; a proof that takes longer is not waited for, even without a time limit
HOPELESS_GAP = 0.15  # Past this, and with no proof in time, it is sets and bounds that matter.
HOPELESS_WIDTH = 8  # chosen vertices; likewise, in a deep and dense graph that has no regions
LEAST_ODDS, ODDS_PER_GAP = 10, 300  # So a gap of a tenth is taken for forty to one.
FLOOR = 0.005  # of a contender that sets no other

# --- The contenders, in the order of `CONTENDERS`

# search.py
SEARCH_DEEP = 100  # vertices in a greedy set; a deeper search wins ever more rarely
SEARCH_DEPTH_POWER = 4  # Past that, its odds grow by this power of the depth.
SEARCH_FLOOR = 0.05  # unless it is deep; one better set can shrink the tree a great deal
SEARCH_SYMMETRY_WORK = 20_000_000  # if its first turn does not finish
SEARCH_STUCK = 100  # times its work so far; if so much is left, a restart loses nothing
SEARCH_DIVING = 0.01  # the share of its work so far that goes into one estimate

# clique_bound.py
BOUND_CLIQUES_PER_VERTEX = 3  # A dense graph that needs more has a weak relaxation.
# It hurries to the first bound, which measures the gap. As a dense graph can be slow to cover, a
# shallow one has its odds only for so much work.
BOUND_DEEP_ODDS, BOUND_SHALLOW_ODDS, BOUND_HEAD_START = 0.1, 1, SLICE // 2
BOUND_OVERTAKEN = 0.97  # A thorough dual will not reach a bound of this share of the quick one.
BOUND_OVERTAKEN_FACTOR, BOUND_LEADING_FACTOR = 10, 1 / 8  # on its odds if so, and if not

# local_search.py
LOCAL_DEEP_FLOOR = 0.03  # on a graph that is deep for the search
LOCAL_LARGE = 1000  # vertices; on more, it takes most of the work of a deep and hopeless race
LOCAL_HOPELESS_FLOOR, LOCAL_FLOOR_BEFORE_DUAL = 0.7, 0.3  # once that race has a dual, and before

# edge_weighting.py
WEIGHTING_NEAR = 0.1  # the gap within which a missing set is likelier than a weak bound
WEIGHTING_FAVOUR = 60  # divides its odds on a dense graph that a partition bounds so closely

# partition_search.py
PARTITION_FIRST_ODDS = 20  # The chance of a good partition is taken for fair.
PARTITION_FAVOUR = 4  # divides the odds of the gap that its partition leaves

# elimination.py
ELIMINATION_SCOPE_PER_DEGREE = 3  # It takes a graph if so many mean degrees fit in a scope.
# Its odds ignore the gap, which says nothing of the width. The early ones hold on a deep graph.
ELIMINATION_EARLY_ODDS, ELIMINATION_ODDS = 3, 30
ELIMINATION_MOST_LEFT = 10  # times its work so far; a better order or an early set may come first
# It looks for a better plan until that has cost this share of the best one's work.
ELIMINATION_PLANNING = 0.1
# It ends that search once an affordable plan has stood for 3/4 of the work.
ELIMINATION_PATIENCE, ELIMINATION_AFFORDABLE = 4, 10**11

# sweep.py
SWEEP_MOST_VERTICES = 50_000
SWEEP_ODDS = 10  # whatever the gap, which says nothing of the frontier
SWEEP_WINDOW = 30  # vertices; the work of the last so many stands for those to come

# regions.py
REGIONS_LEAST = 300  # vertices; a smaller graph is about one region
REGIONS_LARGE = 2000  # vertices; so large a graph gets a trial, with these odds, even if not local
REGIONS_TRIAL_ODDS = 5
REGIONS_WIDEST_GAP = 0.12  # A smaller graph gets that trial within this gap, for its cuts.
REGIONS_CUTS = "local", "zero-half", "odd-cycle"
# Its odds are the work that its rate predicts, in multiples of that so far. On a local or a large
# graph the favour divides them. On a local graph of the large size they stay between these two,
# and the second falls with the size.
REGIONS_LEAST_ODDS, REGIONS_STALLED_ODDS, REGIONS_FAVOUR = 0.2, 1, 4
# Its floors on such a graph: while its rate predicts at most so many times its work, and later.
REGIONS_FLOOR, REGIONS_SLOW, REGIONS_SLOW_FLOOR = 0.7, 10, 0.5
# Up to this mean degree it gives way, if one region holds this share and the gap is this narrow.
REGIONS_THIN, REGIONS_WHOLE, REGIONS_NARROW = 4, 0.9, 0.005

# branch_and_cut.py
# Where cliques save this share of the edges' rows, odd cycles are long rows that close little.
CUT_PACKING = 0.5
CUT_FAMILIES, CUT_PACKING_FAMILIES = ("clique", "odd-cycle"), ("clique", "local")
CUT_DENSE = 20  # the mean degree from which cuts close little
CUT_LEAST_ODDS, CUT_ODDS_PER_GAP = 0.3, 30  # on an auction, or a graph so dense or shallow
# A tree that has grown seldom ends soon: so many nodes add its odds once more, up to this factor.
CUT_NODES_PER_GROWTH, CUT_MOST_GROWTH = 30, 10
CUT_WIDE = 4  # chosen vertices; its odds grow with the square of a tree's gap past their weight
CUT_ROOT_PATIENCE = 10  # times its set-up; a root that takes longer is judged like a tree
# In a sparse graph odd cycles can close a wide gap, above all if its cliques are edges. So the
# share of edges saved by larger cliques counts against it, with this weight beside the degree.
CUT_CLIQUE_PENALTY = 2

# branch_and_price.py
PRICE_MOST_VERTICES, PRICE_MOST_EDGES = 5000, 200_000
PRICE_SPARSITY = 8  # With at most one edge in so many of n**2, a graph may have parts.
PRICE_FIRST_ODDS = 10  # The chance of good parts is taken for fair.
PRICE_GAIN = 0.8  # It goes on only with parts that leave at most this share of the gap.

# clause_learning.py
CLAUSE_MOST_EDGES = 300_000  # On more clauses, one call of the solver may outlast a time limit.
CLAUSE_WIDEST_GAP = 0.1  # It waits for a dual so near the incumbent.
# These divide its odds. If the charged cliques are nearly disjoint, all clauses are hard.
CLAUSE_DISJOINT_FAVOUR, CLAUSE_OVERLAP_FAVOUR = 10, 0.5
CLAUSE_MOST_WEIGHTS = 50  # With more different weights than this, it has the lesser favour.

# milp.py
MILP_WIDEST_GAP = 0.1  # It waits for a gap so narrow.
# A few large cliques suggest that the graph came from a model. So its odds grow with the square of
# the rows for each vertex, which are scaled and capped by these, and are divided by the favour.
MILP_ROW_SCALE, MILP_ROW_CAP, MILP_FAVOUR = 2, 3, 2
# The work of a callback, and that of a pivot, which has a part for each vertex.
MILP_EVENT_WORK, MILP_PIVOT_WORK, MILP_VERTEX_WORK = 200_000, 55_000, 25

# branch_and_reduce.py
REDUCE_MOST_DEGREE = 30  # the mean degree up to which a graph is sparse enough for the rules
REDUCE_EASY_DEGREE = 3  # Past this its odds grow, as the rules bite less with each neighbour more.
REDUCE_LEAF = 120  # vertices; the search finishes such a node sooner than more branching would
REDUCE_WORK_PER_VERTEX = 2_000_000  # Presolve goes on while it removes a vertex for this much.
REDUCE_NODE_WORK = 300_000  # for setting a node up

# theta.py
THETA_MOST_VERTICES = 1500  # One iteration then takes half a second, and cannot be broken off.
THETA_ITERATIONS = 25  # So many give most of what it can.
THETA_OVERTIME = 5  # Its set-up work times those must fit in so many times the time allowed.
THETA_GAP = 1e-4  # at which its program has converged
THETA_HOPELESS_FLOOR = 0.5  # where a proof is unlikely, while the bound falls fast
THETA_FALLING = 0.03  # It falls fast while it may yet close this share of the gap.

# falling_bound.py, which leaves the proof to the main search, and so gets no more than its floor
FALLING_FLOOR, FALLING_HOPELESS_FLOOR = 0.01, 0.2

# constrained.py, where none can estimate its work, so each has a share inverse to its odds
CONSTRAINED_ODDS = 10  # of all but the search
CONSTRAINED_SHALLOW_ODDS, CONSTRAINED_DEEP_ODDS = 1, 30  # of the search
CONSTRAINED_HEAD_START = 10 * SLICE  # of a shallow search, which nearly always wins
