"""The panel that lists projects and what they hold."""
