from listbuilder.setup.elections.models.election import Election, WrongState
from listbuilder.setup.elections.models.invitation import Invitation
from listbuilder.setup.elections.models.role import Role

__all__ = ["Election", "Invitation", "Role", "WrongState"]
