"""What a paper's review is given."""

from dataclasses import dataclass

from fertreport.executor import Executor
from fertreport.studies.replication.hfd import Hfd
from fertreport.studies.replication.nfhs import Nfhs
from fertreport.studies.replication.settings import ReplicateSettings


@dataclass(frozen=True)
class Inputs:
    settings: ReplicateSettings
    executor: Executor
    hfd: Hfd | None = None
    nfhs: Nfhs | None = None
