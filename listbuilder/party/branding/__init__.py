"""The party’s name, logo and colour, on pages, mails and paper."""
