"""The speed benchmark: each figure beside that of public tools, measured in one run."""
