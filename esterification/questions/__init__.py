"""One question each: optimize, adjust, study and sensitivity."""
