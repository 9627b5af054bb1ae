"""`python -m aligndesk.app` is the `aligndesk` command."""

import sys

from aligndesk.app.cli import main

if __name__ == "__main__":
    sys.exit(main())
