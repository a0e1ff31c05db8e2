"""Writes the sample workspace into sample_data/."""

from pathlib import Path

from scripts.synthetic.sample import write_sample

write_sample(Path(__file__).resolve().parents[2] / "sample_data")
