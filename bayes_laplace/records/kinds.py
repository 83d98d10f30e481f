"""Every kind of results file. The key `kind` tells them apart."""

from typing import TypeAlias

from bayes_laplace.records.consensus import ConsensusGroupsRecord, ConsensusRecord
from bayes_laplace.records.evaluate import EvaluateRecord, GroupsRecord
from bayes_laplace.records.laboratory import DifferenceRecord
from bayes_laplace.records.line import LineRecord
from bayes_laplace.records.propagate import FormulasRecord, PropagateRecord
from bayes_laplace.records.study import StudyRecord
from bayes_laplace.records.table import TableRecord

# Those that hold several methods' results on one input.
MethodsRecord: TypeAlias = (
    EvaluateRecord | DifferenceRecord | LineRecord | ConsensusRecord | PropagateRecord
)
AnyRecord: TypeAlias = (
    MethodsRecord
    | GroupsRecord
    | ConsensusGroupsRecord
    | FormulasRecord
    | TableRecord
    | StudyRecord
)
