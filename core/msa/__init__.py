"""Multiple sequence alignment: the method record, the registry, and one folder for each engine."""
