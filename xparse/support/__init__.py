"""What every layer needs: errors, safe writing, the stage cache, progress, compilation."""
