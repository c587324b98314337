"""The officers' pages, and acts that span apps."""
