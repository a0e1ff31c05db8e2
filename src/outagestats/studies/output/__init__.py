"""What `study` shows and writes."""
