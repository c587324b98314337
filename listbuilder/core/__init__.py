"""What knows nothing of elections."""
