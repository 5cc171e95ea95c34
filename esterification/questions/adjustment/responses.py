"""A quick stand-in for the model, to screen many subsets of the settings."""

import numpy as np

from esterification.questions.adjustment.question import Question
from optimizer.arrays import Floats, Mask

_ROUNDS = 4
_UNDONE = 10
"""In an estimate, to leave a tenth undone costs as much as to move by a whole range."""
_POWERS = np.arange(1, 5)
_NODES = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2  # Chebyshev's, which keep a polynomial tame


class Responses:
    """The gaps around one point, as a sum of one curve for each setting over its whole range.

    It knows of saturation and of maxima, and not of what one setting does to another's effect.
    """

    def __init__(self, question: Question, anchor: Floats) -> None:
        self._question, self._anchor, self._spans = question, anchor, question.space.spans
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
        return np.asarray(gaps)

    def estimates(self, subsets: Mask, binding: Mask) -> Floats:
        """A rough cost of each subset: its move on straight lines, and what that leaves undone.

        A setting that would pass an end of its range is held there, and the rest take over. Of
        the limits that are met today, it heeds the gaps marked as `binding`, once they are crossed.
        """
        question, spans = self._question, self._spans
        start, ends = question.start, np.array([question.lower, question.upper])
        gaps = self(start[None])[0]
        is_aim = np.arange(len(gaps)) < len(question.aims)
        heeded = is_aim | binding | (gaps > 0)
        at_low, at_high = map(self, np.where(np.eye(len(start), dtype=bool), ends[:, None], start))
        widths = np.where(question.free, (ends[1] - ends[0]) / spans, 1.0)
        slopes = ((self.slopes + (at_high - at_low) / widths[:, None]) / 2)[:, heeded]
        gaps, is_aim = gaps[heeded], is_aim[heeded]
        products = slopes[:, :, None] * slopes[:, None, :]
        lowest, highest = (ends - start) / spans
        moving, shares = subsets & question.free, np.zeros(subsets.shape)
        active = np.tile(is_aim | (gaps > 0), (len(subsets), 1))
        for _ in range(_ROUNDS):
            normal = np.einsum("ps,sgh->pgh", moving * 1.0, products)
            normal = normal * (active[:, :, None] & active[:, None, :]) + np.eye(len(gaps))
            left = (gaps + np.einsum("ps,sg->pg", shares * ~moving, slopes)) * active
            pulls = np.linalg.solve(normal, -left[..., None])[..., 0]
            asked = np.where(moving, np.einsum("pg,sg->ps", pulls, slopes), shares)
            shares = np.where(moving, asked.clip(lowest, highest), shares)
            moving = moving & (shares == asked)
            left = gaps + np.einsum("ps,sg->pg", shares, slopes)
            active = is_aim | (left > 0) | (pulls < 0)
        undone = np.linalg.norm(np.where(is_aim, left, np.maximum(left, 0)), axis=1)
        undone /= max(float(np.linalg.norm(gaps[is_aim | (gaps > 0)])), 1.0)
        return np.asarray(np.linalg.norm(shares, axis=1) + _UNDONE * undone)
