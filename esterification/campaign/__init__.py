"""Many independent runs: on all cores or on a cluster, each stored as soon as it ends."""

from esterification.campaign.job import JobFailure
from esterification.campaign.running import Execution, run_jobs
from esterification.campaign.store import RunStore

__all__ = ["Execution", "JobFailure", "RunStore", "run_jobs"]
