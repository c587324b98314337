from listbuilder.vote.voting.models.box import Box, Opening, Share
from listbuilder.vote.voting.models.envelope import BadEnvelope, Envelope

__all__ = ["BadEnvelope", "Box", "Envelope", "Opening", "Share"]
