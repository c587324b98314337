"""How long personal data is kept, and deleting it afterwards."""
