"""From a scenario to its front and its chosen operating points."""
