"""The monthly run: its steps, the runner that takes them, and the explanation of a verdict."""
