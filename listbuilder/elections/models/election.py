"""The first migration of the elections imports its defaults from this path, so it never moves."""

from listbuilder.setup.elections.models import draw_seed, installation_time_zone

__all__ = ["draw_seed", "installation_time_zone"]
