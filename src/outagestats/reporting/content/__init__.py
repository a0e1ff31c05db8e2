"""What the PDF and the page say, as blocks that each of them lays out in its own way."""
