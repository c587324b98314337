"""The methods that the paper compares top-down Phragmén with. None makes an official list."""
