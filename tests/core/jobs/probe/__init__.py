"""An app whose jobs wait, fail or kill their worker, as a test tells them."""
