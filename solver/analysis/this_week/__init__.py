"""What to do in the first week of a plan."""
