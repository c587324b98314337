"""What all pages share: template tags, and the record of forms that were sent."""
