"""Starting Qt and putting the window together."""
