"""What a paper's review is given."""

from dataclasses import dataclass

from fertreport.executor import Executor
from fertreport.replication.hfd import Hfd
from fertreport.replication.nfhs import Nfhs
from fertreport.replication.settings import ReplicateSettings


@dataclass(frozen=True)
class Inputs:
    settings: ReplicateSettings
    executor: Executor
    hfd: Hfd | None = None
    nfhs: Nfhs | None = None
