"""What the rules allow when fairness is set aside, and which of them are in the way."""
