"""The window's frame: tabs, docks, actions and prompts."""
