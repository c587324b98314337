from listbuilder.core.activity.models.log import PARTY_LOG, Detail, Entry, Log

__all__ = ["PARTY_LOG", "Detail", "Entry", "Log"]
