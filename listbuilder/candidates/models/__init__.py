from listbuilder.candidates.models.candidate import Candidate, Photo

__all__ = ["Candidate", "Photo"]
