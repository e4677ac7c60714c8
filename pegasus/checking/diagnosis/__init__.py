"""From a difference in the results to the order that caused it."""
