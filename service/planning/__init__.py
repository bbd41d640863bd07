"""Decisions: the list reserve, the clearance at a spot, a passage and its windows. Times are Unix seconds."""
