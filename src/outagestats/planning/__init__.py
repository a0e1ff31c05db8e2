"""What to change, and whether it pays: devices, maintenance, verdicts and economics."""
