"""Evidence that the engine is sound: the test problems, and a quick check against baselines."""
