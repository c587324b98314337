from listbuilder.party.members.models.imports import ImportFile, ImportProblem, MemberImport
from listbuilder.party.members.models.member import Member, Register
from listbuilder.party.members.models.party import Party
from listbuilder.party.members.models.user import User

__all__ = ["ImportFile", "ImportProblem", "Member", "MemberImport", "Party", "Register", "User"]
