"""`plan maintenance`: which tasks reduce risk most, within a budget and crew hours."""
