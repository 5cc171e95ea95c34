"""Telling real differences between algorithms from the luck of their seeds.

scipy.stats is slow to load, so only the functions that need it import it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["Ranking", "Summary", "Verdict", "friedman", "median_run", "rank_sum", "summarise"]

SIGNIFICANCE = 0.05
# With fewer runs a side, even complete separation has a p-value above the significance level.
LEAST_RUNS_TO_SEPARATE = 4


class Verdict(StrEnum):
    """How an algorithm's runs stand against the reference algorithm's."""

    BETTER = "+"
    WORSE = "-"
    NOT_SEPARABLE = "="


@dataclass(frozen=True)
class Summary:
    """One algorithm's runs on one problem. The reference algorithm has no p-value or verdict."""

    runs: int
    mean: float
    deviation: float
    median: float
    p_value: float | None
    verdict: Verdict | None


@dataclass(frozen=True)
class Ranking:
    """Mean ranks over problems (1 is best), and the chance of so wide a spread among equals."""

    mean_ranks: tuple[float, ...]
    p_value: float | None


def rank_sum(sample: ArrayLike, reference: ArrayLike) -> tuple[float, Verdict]:
    """The two-sided p-value of Wilcoxon's rank-sum test, and its verdict where less is better."""
    from scipy import stats

    # Ranks, because a run that found nothing scores infinity.
    first, second = np.ravel(sample), np.ravel(reference)
    ranks = stats.rankdata(np.concatenate([first, second]))
    ours, theirs = ranks[: len(first)], ranks[len(first) :]
    if np.ptp(ranks) == 0:
        return 1.0, Verdict.NOT_SEPARABLE
    # The normal approximation, which SciPy takes to when there are ties, is poor for few runs.
    few = math.comb(len(ranks), len(first)) <= 1000
    tied = len(np.unique(ranks)) < len(ranks)
    method = (
        stats.PermutationMethod() if few and tied and min(len(ours), len(theirs)) > 1 else "auto"
    )
    p_value = float(stats.mannwhitneyu(ours, theirs, method=method).pvalue)
    if p_value >= SIGNIFICANCE:
        return p_value, Verdict.NOT_SEPARABLE
    return p_value, Verdict.BETTER if ours.mean() < theirs.mean() else Verdict.WORSE


def summarise(
    samples: Mapping[str, Sequence[float]], reference: str, *, more_is_better: bool = False
) -> dict[str, Summary]:
    """A summary for each algorithm that has runs, tested against those of `reference`."""
    sign = -1.0 if more_is_better else 1.0
    baseline = np.asarray(samples.get(reference, ()))
    summaries = {}
    for name, sample in samples.items():
        values = np.asarray(sample, dtype=np.float64)
        if not len(values):
            continue
        tested = name != reference and len(baseline)
        p_value, verdict = rank_sum(sign * values, sign * baseline) if tested else (None, None)
        has_spread = len(values) > 1 and np.isfinite(values).all()
        deviation = float(values.std(ddof=1)) if has_spread else math.nan
        summaries[name] = Summary(
            len(values), float(values.mean()), deviation, float(np.median(values)), p_value, verdict
        )
    return summaries


def friedman(scores: ArrayLike) -> Ranking:
    """Rank the algorithms (columns) on each problem (rows), where less is better.

    The p-value needs three algorithms, two problems and some difference; else it is None.
    """
    from scipy import stats

    ranks = stats.rankdata(scores, axis=1)
    testable = ranks.shape[0] >= 2 and ranks.shape[1] >= 3 and np.ptp(ranks) > 0
    p_value = float(stats.friedmanchisquare(*ranks.T).pvalue) if testable else None
    return Ranking(tuple(ranks.mean(axis=0).tolist()), p_value)


def median_run(scores: Sequence[float]) -> int:
    """The index of the run with the median score; of two middle ones, that with the larger."""
    return int(np.argsort(scores, kind="stable")[len(scores) // 2])
