"""What each column of a series holds: its times, its values, or something that qualifies them."""
