"""What can be learned from an alignment: statistics, comparison, reliability, search."""
