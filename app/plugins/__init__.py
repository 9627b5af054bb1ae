"""What the window can do. Each package here has an `install(workbench)` and is found by name."""
