"""From current operation to a target, by the fewest settings and the least move."""
