"""The `aligndesk` command."""

from aligndesk.app.cli.dispatch import main

__all__ = ["main"]
