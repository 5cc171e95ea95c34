"""What can be set or predicted: names, labels, units and numbers as people write them."""
