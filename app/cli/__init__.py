"""The `aligndesk` command."""

from aligndesk.app.cli.dispatch import main, run_process

__all__ = ["main", "run_process"]
