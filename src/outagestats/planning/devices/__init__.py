"""`plan devices`: where new reclosers, switches and fuses do the most good."""
