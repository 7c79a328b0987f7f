"""What every layer needs: errors, array types, compilation, progress and limits."""
