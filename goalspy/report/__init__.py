"""What the result sheets say, described without cells."""
