from listbuilder.members.models.imports import ImportFile, ImportProblem, MemberImport
from listbuilder.members.models.member import Member, Register
from listbuilder.members.models.party import Party
from listbuilder.members.models.user import User

__all__ = ["ImportFile", "ImportProblem", "Member", "MemberImport", "Party", "Register", "User"]
