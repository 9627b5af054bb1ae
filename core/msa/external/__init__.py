"""Other people's aligners, run as child processes."""
