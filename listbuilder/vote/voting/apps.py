import logging

from django.apps import AppConfig


class VotingConfig(AppConfig):
    name = "listbuilder.vote.voting"

    def ready(self) -> None:
        # Its debug messages quote a page's whole context: a voter's name beside their ranking.
        logging.getLogger("django.template").setLevel(logging.WARNING)
