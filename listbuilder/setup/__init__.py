"""What is fixed before voting opens."""
