"""Makes sample_data/: `python -m scripts.synthetic`."""
