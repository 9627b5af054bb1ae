"""The kinds of items and attachments. Each module here defines a `CODEC`, and is found by name."""
