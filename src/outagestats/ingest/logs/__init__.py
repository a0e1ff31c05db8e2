"""What only interruption logs need: their rules, repeats, overlaps and categories."""
