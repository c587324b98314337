"""All outgoing mail: a queue in the database, which the worker sends at a set rate."""
