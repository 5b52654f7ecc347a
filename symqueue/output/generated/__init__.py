"""The folder that `build` writes: its files' contents, and the care taken in writing them."""
