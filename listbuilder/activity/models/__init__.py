from listbuilder.activity.models.log import PARTY_LOG, Chain, Detail, Entry

__all__ = ["PARTY_LOG", "Chain", "Detail", "Entry"]
