"""What a report of standardized rates says, whatever it is written in."""
