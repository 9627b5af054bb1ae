"""The dialogs for choosing an alignment method and sweeping its parameters."""
