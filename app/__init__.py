"""Entry points and wiring: the command line and the window."""
