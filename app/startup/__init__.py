"""Starting Qt and putting the window together."""

COMPILE_FLAG = "--compile-kernels"  # starts a child process that compiles; not for users
