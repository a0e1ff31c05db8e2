"""The main job: its steps, and how they are run."""
