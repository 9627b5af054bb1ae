"""What every computation needs: errors, options, progress and compiled kernels."""
