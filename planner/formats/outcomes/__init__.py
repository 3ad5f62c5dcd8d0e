"""Reports of what came of images: sheets, and marks typed as flags."""
