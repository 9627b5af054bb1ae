"""`python -m aligndesk.app` is the `aligndesk` command."""

import sys

from aligndesk.app.cli import run_process

if __name__ == "__main__":
    sys.exit(run_process())
