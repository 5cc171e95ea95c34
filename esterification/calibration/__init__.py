"""Fitting the model to a plant's own data.

reading (columns, mapping) -> screening -> samples ->
analysis (fitting, held_out, uncertainty) -> findings
"""

from esterification.calibration.outcome import Calibration, calibrate

__all__ = ["Calibration", "calibrate"]
