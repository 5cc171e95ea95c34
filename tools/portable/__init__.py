"""The folder that runs petopt on Windows with no installer: building it, and checking it."""
