from listbuilder.members.models.party import Party
from listbuilder.members.models.user import User

__all__ = ["Party", "User"]
