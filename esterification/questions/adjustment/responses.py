"""A quick stand-in for the model, to screen many subsets of the settings."""

import numpy as np

from esterification.questions.adjustment.question import Question
from optimizer.arrays import Floats

_POWERS = np.arange(1, 5)
_NODES = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2  # Chebyshev's, which keep a polynomial tame


class Responses:
    """The gaps around one point, as a sum of one curve for each setting over its whole range.

    It knows of saturation and of maxima, and not of what one setting does to another's effect.
    """

    def __init__(self, question: Question, anchor: Floats) -> None:
        self._anchor, self._spans = anchor, question.space.spans
        columns = np.flatnonzero(question.free)
        nodes = (question.lower + _NODES[:, None] * (question.upper - question.lower)).T[columns]
        points = np.tile(anchor, (*nodes.shape, 1))
        points[np.arange(len(columns)), :, columns] = nodes
        gaps = question.gaps(np.vstack([anchor, *points]))
        self._at_anchor = np.nan_to_num(gaps[0])
        changes = (gaps[1:] - gaps[0]).reshape(*nodes.shape, gaps.shape[1])
        solved = np.isfinite(changes).all(axis=2, keepdims=True)
        shares = (nodes - anchor[columns, None]) / self._spans[columns, None]
        fitted = np.linalg.pinv(shares[..., None] ** _POWERS * solved, 1e-9)
        self._coefficients = np.zeros((len(_POWERS), len(anchor), gaps.shape[1]))
        self._coefficients[:, columns] = (fitted @ np.where(solved, changes, 0)).swapaxes(0, 1)
        self.slopes: Floats = self._coefficients[0]
        """At the anchor, by setting and gap, for a whole range."""

    def __call__(self, settings: Floats) -> Floats:
        """The gaps of each row of settings."""
        shares = (settings - self._anchor) / self._spans
        gaps, power = self._at_anchor, np.ones_like(shares)
        for coefficients in self._coefficients:
            power = power * shares
            gaps = gaps + np.einsum("ps,sg->pg", power, coefficients)
        return gaps
