"""The contenders of a race, one to a file. Each says when it applies, and how far it has to go.

`auto/race.py` has their interface. To add one, write its file and list it here.
"""

from lagrange_mwis.auto.contenders.branch_and_cut import BranchAndCutContender
from lagrange_mwis.auto.contenders.branch_and_price import BranchAndPriceContender
from lagrange_mwis.auto.contenders.branch_and_reduce import BranchAndReduceContender
from lagrange_mwis.auto.contenders.clause_learning import ClauseLearningContender
from lagrange_mwis.auto.contenders.clique_bound import CliqueBoundContender
from lagrange_mwis.auto.contenders.edge_weighting import EdgeWeightingContender
from lagrange_mwis.auto.contenders.elimination import EliminationContender
from lagrange_mwis.auto.contenders.falling_bound import FallingBoundContender
from lagrange_mwis.auto.contenders.local_search import LocalSearchContender
from lagrange_mwis.auto.contenders.milp import MilpContender
from lagrange_mwis.auto.contenders.partition_search import PartitionSearchContender
from lagrange_mwis.auto.contenders.regions import RegionsContender
from lagrange_mwis.auto.contenders.search import SearchContender
from lagrange_mwis.auto.contenders.sweep import SweepContender
from lagrange_mwis.auto.contenders.theta import ThetaContender
from lagrange_mwis.auto.race import Contender

CONTENDERS: tuple[type[Contender], ...] = (
    SearchContender,
    CliqueBoundContender,
    LocalSearchContender,
    EdgeWeightingContender,
    PartitionSearchContender,
    EliminationContender,
    SweepContender,
    RegionsContender,
    BranchAndCutContender,
    BranchAndPriceContender,
    ClauseLearningContender,
    MilpContender,
    BranchAndReduceContender,
    ThetaContender,
    FallingBoundContender,
)
