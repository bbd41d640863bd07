"""What the words of a file mean."""
