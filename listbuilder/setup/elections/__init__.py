"""Elections, and who may do what in each."""
