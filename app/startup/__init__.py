"""Starting Qt and putting the window together."""

COMPILE_FLAG = "--compile-kernels"  # how the window starts its child processes; not for users
