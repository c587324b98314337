from listbuilder.setup.candidates.models.candidate import Candidate, Photo

__all__ = ["Candidate", "Photo"]
