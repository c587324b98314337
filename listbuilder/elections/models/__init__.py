from listbuilder.elections.models.election import Election, WrongState
from listbuilder.elections.models.role import Role

__all__ = ["Election", "Role", "WrongState"]
