"""What the window can do. Each module here has an `install(workbench)` and is found by itself."""
