"""Limits on wrong passwords and codes.

The counts are database rows, so all web servers share them and they hold while Redis is down.
"""
