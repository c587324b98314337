from listbuilder.elections.models.election import Election, WrongState
from listbuilder.elections.models.invitation import Invitation
from listbuilder.elections.models.role import Role

__all__ = ["Election", "Invitation", "Role", "WrongState"]
