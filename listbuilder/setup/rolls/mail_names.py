"""The kinds of mail to those on a roll, as the queue stores them. mails.py has their words."""

INVITATION = "invitation"
REMINDER = "reminder"
FRESH_LINK = "fresh_link"
REPLACEMENT = "replacement"
ADDRESS_CHANGED = "address_changed"
NOTICE = "notice"
FURTHER_BALLOT = "further_ballot"

# Whoever was sent one of these has been invited.
INVITING = (INVITATION, REPLACEMENT)
LINKS = (*INVITING, FRESH_LINK)
