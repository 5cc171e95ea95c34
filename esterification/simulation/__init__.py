"""A scenario's model by the names of its quantities, with limits, intervals and the lab."""
