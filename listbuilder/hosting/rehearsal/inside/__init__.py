"""What a rehearsal adds to its installation. No other installation loads this app."""
